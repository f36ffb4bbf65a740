"""What names and a file's header say of the test: shear or tension, creep or relaxation, and the sample."""

import re
from collections.abc import Iterable, Mapping

DEFORMATIONS = SHEAR, TENSION = ("shear", "tension")

# A symbol opens the name or follows the quantity; elsewhere a letter may be a sample's.
_SYMBOL = r"(?:^|(?i:modulus|compliance))\W*([{}])(?:(?![a-zA-Z]{{2}})|star|prime|pp|dp|stor|loss|rel)"
# Bending and compression give Young's modulus, as tension does.
_WORDS = {
    SHEAR: r"shear|schub|scher|torsion",
    TENSION: r"(?<![a-z])(?:tensi(?:le|on)|young|flexur|bend|cantilever|zug|biege|compressi)",
}
_IN_NAME = {
    SHEAR: re.compile(_SYMBOL.format("GJ") + f"|(?i:{_WORDS[SHEAR]})"),
    TENSION: re.compile(_SYMBOL.format("ED") + f"|(?i:{_WORDS[TENSION]})"),
}
_IN_FIXTURE = {
    SHEAR: re.compile(rf"{_WORDS[SHEAR]}|parallel.?plate|plate.plate|cone|couette|cylinder|\b[CP]P\d", re.I),
    TENSION: re.compile(rf"{_WORDS[TENSION]}|\bfilm\b|\bfib(?:er|re)\b|\b[34].?(?:pt|point|PB)", re.I),
}
# A title may tell how the sample was made ("compression moulded", "tensile bar"), so it must name the test.
_IN_TITLE = {
    name: re.compile(rf"(?:{words})\w*[ _-]*(?:$|[,;)]|mode|clamp|test|geometry|fixture|dma|sweep)", re.I)
    for name, words in _WORDS.items()
}
_IN_COLUMN = {
    SHEAR: re.compile(r"^shear (?:stress|strain|rate|mod)|^torque", re.I),
    TENSION: re.compile(r"^(?:tensile|flexural) (?:stress|strain|mod)|^young", re.I),
}
_FIXTURE_KEY = re.compile(
    r"(?:test |measuring |measurement |deformation |sample )?"
    r"(?:geometry|geometrie|clamp|fixture|holder|system|messsystem|deformation|mode|type|test|method|loading)"
    r"(?: (?:name|type|mode))?",
    re.I,
)
_TEST_KEY = re.compile(rf"{_FIXTURE_KEY.pattern}|(?:procedure|experiment|step)(?: name| type)?", re.I)
_TESTS = {"creep modulus": re.compile(r"creep|kriech", re.I), "relaxation modulus": re.compile("relax", re.I)}
_SAMPLE_KEY = re.compile(r"(?:sample|specimen|material)(?:[ _](?:name|id))?|probe(?:nname)?", re.I)


def deformation_in_names(names: Iterable[str]) -> str | None:
    """What the channels' names say, if they agree."""
    return _only(_IN_NAME, names)


def deformation_in_header(
    lines: Mapping[str, str], titles: Iterable[str], columns: Iterable[str]
) -> str | None:
    """From the line that names the clamp or the geometry; or else from a title, or from the other columns."""
    fixtures = [text for key, text in lines.items() if _FIXTURE_KEY.fullmatch(key.strip())]
    by_words = _only({name: re.compile(words, re.I) for name, words in _WORDS.items()}, fixtures)
    return by_words or _only(_IN_FIXTURE, fixtures) or _only(_IN_TITLE, titles) or _only(_IN_COLUMN, columns)


def modulus_in_header(lines: Mapping[str, str], titles: Iterable[str]) -> str | None:
    """The kind of a plain modulus against time, if the header names the test."""
    return _only(
        _TESTS, [*(text for key, text in lines.items() if _TEST_KEY.fullmatch(key.strip())), *titles]
    )


def sample_in_header(lines: Mapping[str, str]) -> str:
    return next((text for key, text in lines.items() if _SAMPLE_KEY.fullmatch(key.strip()) and text), "")


def symbol_of(name: str) -> str:
    """The letter that a modulus or a compliance is written with, such as the E of E′; empty without one."""
    found = re.match(r"\|?([GEJDM])(?:star|(?![a-z]{2}))|([ge])(?![a-oq-z])", name)
    return (found[1] or found[2]).upper() if found else ""


def _only(patterns: Mapping[str, re.Pattern[str]], texts: Iterable[str]) -> str | None:
    found = {name for text in texts for name, pattern in patterns.items() if pattern.search(text)}
    return found.pop() if len(found) == 1 else None
