"""Formats whose column names are not above their columns, rewritten as plain tables."""

import re

from mcwidgets.curves.kinds import identify
from mcwidgets.curves.kinds.headings import split_unit

_TA_SIGNAL = re.compile(r"^Sig\d+[ \t,]+(.+?)[ \t,]*$", re.MULTILINE | re.IGNORECASE)
_TA_START = re.compile(r"^StartOfData.*\n", re.MULTILINE | re.IGNORECASE)
_REPTATE_COLUMNS = {
    "osc": ("ω (rad/s)", "G' (Pa)", "G'' (Pa)"),
    "tts": ("ω (rad/s)", "G' (Pa)", "G'' (Pa)"),
    "gt": ("t (s)", "G(t) (Pa)"),
    "dls": ("ω (rad/s)", "ε'", "ε''"),
}


def rewrite(text: str, file_name: str, notes: list[str]) -> str:
    """The text of a known format as a plain table; any other text unchanged."""
    return _reptate(_universal_analysis(text, notes), file_name, notes)


def _universal_analysis(text: str, notes: list[str]) -> str:
    """TA Q-series (Q800, 2980): names on `Sig1 …` lines, numbers after `StartOfData`."""
    start = _TA_START.search(text[:100_000])
    if not start or not (signals := _TA_SIGNAL.findall(text[: start.start()])):
        return text
    titles = re.findall(r"^(?:Sample|Comment)\t.*$", text[: start.start()], re.MULTILINE)
    lines = text[start.end() :].split("\n")
    if identify(*split_unit(signals[0])) == "time":
        measured = [line for line in lines if not line.lstrip().startswith("-")]
        if markers := len(lines) - len(measured):
            notes.append(f"Passed over {markers} marker row(s), which have a negative time.")
        lines = measured
    delimiter = next((mark for mark in "\t;," if lines and lines[0].count(mark) == len(signals) - 1), "\t")
    return "\n".join([*titles, delimiter.join(signals), *lines])


def _reptate(text: str, file_name: str, notes: list[str]) -> str:
    """RepTate: a line of `key=value;` pairs, then columns that the extension defines."""
    extension = file_name.rpartition(".")[2].lower()
    first, _, rest = text.partition("\n")
    if extension not in _REPTATE_COLUMNS or "=" not in first or not re.match(r"\s*[-+.\d]", rest):
        return text
    names = _REPTATE_COLUMNS[extension]
    notes.append(f"Took the columns of .{extension} files to be RepTate's: {', '.join(names)}.")
    title = ["master curve"] if extension == "tts" else []
    return "\n".join([first, *title, "\t".join(names), rest])
