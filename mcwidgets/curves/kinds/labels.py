"""What a label's name says of its role: whether it can be a state, and whether it makes sweeps unlike."""

import re


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])", re.IGNORECASE)


# Before a number, these count measurements.
_RUNS = (
    r"r|rep|repl(?:icates?|ica)?|repeat|repetition|run|trial|try|scan|sweep|step|segment|interval|cycle|"
    r"sheet|tabelle|feuil|hoja|dataset|data|set|exp|experiment|meas|measurement|messung|result|curve|"
    r"no|nr|num|number|id|idx|index|serial|file|copy|page|block|table"
)
_PIECES = r"s|sample|specimen|spec|probe|test|unit|device|item|piece|coupon|strip|bar|core"
RUN = _words(_RUNS)
# After these, any whole numbers are codes.
CODE = _words(r"run|rep|trial|scan|exp|experiment|no|nr|number|id|serial|sheet")
REPLICATE = _words(f"{_RUNS}|{_PIECES}")
# Words by which a repeat's name may differ from the first one's.
AGAIN = _words(
    r"rep|replicate|repeat(?:ed)?|rerun|run|trial|redo|again|bis|copy|dup(?:licate)?|new|default|"
    r"ii|iii|iv|sheet|tabelle|feuil|hoja|minus|neg"
)
# What follows these tells materials or treatments apart, even if it is 1, 2, 3.
KIND = _words(
    r"material|binder|mix(?:ture)?|batch|lot|recipe|formul(?:a|ation)|grade|type|lane|blend|compound|"
    r"group|polymer|resin|product|treatment|condition|level|series|variant|supplier|source"
)
# Particulars of a specimen or of the bookkeeping: never a state, and no reason to keep sweeps apart.
INCIDENTAL = _words(
    r"thick(?:ness)?|width|(?<!chain )length|height|diam(?:eter)?|radius|area|"
    r"(?<!particle )size|dimensions?|gap|"
    r"dicke|breite|länge|(?<!molar )mass(?! frac)|(?<!molecular )weight(?! frac| ?%)|geometry|"
    r"date|datum|rundate|clock|timestamp|started|finished|created|modified|saved|exported|printed|"
    r"(?:start|end|stop) ?time|operator|user|technician|author|instrument|version|firmware|"
    r"software|application|accessor(?:y|ies)|device|guid|uuid|checksum|"
    r"file ?name|path|points|duration|status|transducer|inertia|friction|calibration|ambient|room"
)
# How a test was run. These are often adjusted to suit each state, so they are not taken for one.
SETTING = _words(
    r"stress|strain|load|force|preload|amplitude|torque|displacement|volt(?:age)?|freq(?:uency)?|"
    r"rate|speed|soak|delay|equilibration|range|gain"
)
# Lines above a table that describe it in free text.
DESCRIPTION = re.compile(
    r"(sample|step|test|file|result|series|data series|experiment|measurement|action)?[ _]?"
    r"(name|title|id|description|label)?|comments?|remarks?|notes?|material|fixed value.*",
    re.IGNORECASE,
)
# A column that holds another program's shifts.
SHIFT_FACTOR = re.compile(r"shift|(^|[^a-z])(log(10)?_?[ab]_?t?|[ab]_?t)\)?$", re.IGNORECASE)
# After these, degrees are not a temperature.
ANGLE = re.compile(r"angle|theta|θ", re.IGNORECASE)


def names_recovery(name: str) -> bool:
    """Whether a column is about the part of a creep test after the load is off."""
    return "recover" in name.casefold()
