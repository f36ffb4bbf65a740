"""Units as instruments spell them, and conversion between them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

ZERO_CELSIUS = 273.15
_DAY = 86400
_YEAR = 365.25 * _DAY
MINUS_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑－", "-"))


@dataclass(frozen=True)
class Unit:
    """A value v in this unit is v·factor + offset in the dimension's base unit."""

    symbol: str
    dimension: str
    factor: float = 1.0
    offset: float = 0.0


_PRESSURES = {"Pa": 1, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "mPa": 1e-3, "µPa": 1e-6, "hPa": 100, "bar": 1e5}
_PRESSURES |= {"psi": 6894.757293, "ksi": 6894757.293, "N/m²": 1, "N/mm²": 1e6, "dyn/cm²": 0.1}
_PRESSURES |= {"mbar": 100, "kbar": 1e8, "atm": 101325}
# Where two symbols differ only in case, the first is what a file without case means.
_SCALES: dict[str, dict[str, float]] = {
    "pressure": _PRESSURES,
    "compliance": {f"1/{symbol}": 1 / factor for symbol, factor in _PRESSURES.items() if "/" not in symbol}
    | {"m²/N": 1, "µm²/N": 1e-12, "mm²/N": 1e-6, "cm²/dyn": 10},
    "viscosity": {"Pa·s": 1, "mPa·s": 1e-3, "kPa·s": 1e3, "MPa·s": 1e6, "cP": 1e-3, "poise": 0.1},
    "frequency": {"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9, "mHz": 1e-3, "rad/s": 1 / math.tau},
    "rate": {"1/s": 1, "1/min": 1 / 60, "1/h": 1 / 3600},
    "time": {"s": 1, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9, "ks": 1e3, "min": 60, "h": 3600, "d": _DAY}
    | {"weeks": 7 * _DAY, "months": _YEAR / 12, "years": _YEAR},
    "concentration": {"M": 1, "mM": 1e-3, "µM": 1e-6},
    "mass concentration": {"g/L": 1, "mg/mL": 1, "g/dL": 10, "g/mL": 1e3, "mg/L": 1e-3},
    "molar mass": {"g/mol": 1, "kg/mol": 1e3, "Da": 1, "kDa": 1e3},
    "conductivity": {"S/m": 1, "S/cm": 100, "mS/cm": 0.1},
    "fraction": {"%": 1, "wt%": 1, "vol%": 1, "%RH": 1, "ppm": 1e-4, "mm/mm": 100},
    "force": {"N": 1, "mN": 1e-3, "kN": 1e3},
    "length": {"mm": 1e-3, "µm": 1e-6, "nm": 1e-9, "cm": 1e-2},
    "area": {"m²": 1, "µm²": 1e-12, "nm²": 1e-18},
    "angle": {"rad": 1, "mrad": 1e-3, "°": math.pi / 180},
    "loading": {"phr": 1},
}
_UNITS = [
    Unit("°C", "temperature", 1, ZERO_CELSIUS),
    Unit("K", "temperature"),
    Unit("°F", "temperature", 1 / 1.8, ZERO_CELSIUS - 32 / 1.8),
    *(Unit(symbol, name, factor) for name, scale in _SCALES.items() for symbol, factor in scale.items()),
]
_SPELLINGS = {
    "°C": "C oC degC degreesC degreeC celsius gradC",
    "K": "°K kelvin",
    "Pa": "Па",
    "kPa": "кПа",
    "MPa": "МПа",
    "°F": "degF degreesF fahrenheit",
    "Hz": "hertz cps Гц",
    "rad/s": "rad/sec radians/s radian/s rads rads-1 radpers рад/с",
    "1/s": "s-1 sec-1 1/sec /s pers 1s",
    "s": "sec secs second seconds Sekunden",
    "ms": "msec millisecond milliseconds",
    "µs": "µsec microsecond microseconds",
    "min": "mins minute minutes Minuten",
    "h": "hr hrs hour hours Stunden heures horas",
    "d": "day days Tage jours días",
    "weeks": "week wk wks Wochen semaines semanas",
    "months": "month mo mos mth mths Monate mois meses",
    "years": "year yr yrs Jahre années años",
    "M": "mol/L molar",
    "mM": "mmol/L",
    "%": "pct percent",
    "wt%": "wt %wt wtpct %w/w",
    "%RH": "RH RH%",
    "°": "deg degree degrees º ˚ grad",
    "rad": "radian radians",
    "cP": "centipoise",
    "dyn/cm²": "dyne/cm2 dynes/cm2",
    "Pa·s": "Pa-s Pasec Pa-sec Пас",
    "mPa·s": "mPa-s",
    **{f"1/{symbol}": f"{symbol}-1 per{symbol} 1{symbol}" for symbol in ("Pa", "kPa", "MPa", "GPa")},
}
# What a degree sign becomes in the wrong code page.
DEGREE = r"(?:Â°|[°º˚∞¡ø\ufffd?])"

_POWER_OF_TEN = re.compile(r"[(\[]?[x×*]? ?10(?:\^[({]?([-+−]?\d\d?)[)}]?|(⁻?[⁰¹²³⁴-⁹]{1,2}))[ ·*]*(.+)")


def _plain(text: str) -> str:
    text = re.sub(rf"{DEGREE}(?=\s?[CFKcfk]$)", "°", text)
    text = unicodedata.normalize("NFKC", text).translate(MINUS_SIGNS).replace("μ", "u").replace("Μ", "u")
    return re.sub(r"[\s_.·⋅*^{}()\[\]]", "", text)


_BY_SPELLING = {
    _plain(spelling): unit
    for unit in _UNITS
    for spelling in (unit.symbol, *_SPELLINGS.get(unit.symbol, "").split())
}
_BY_LOWER_CASE = {spelling.lower(): unit for spelling, unit in reversed(_BY_SPELLING.items())}
del _BY_LOWER_CASE["m"]  # metres, minutes or molar


@lru_cache(maxsize=4096)
def find_unit(text: str) -> Unit | None:
    """The unit that the text spells, with or without brackets."""
    if (match := _POWER_OF_TEN.fullmatch(text.strip())) and (base := find_unit(match[3])):
        power = int(_plain(match[1] or match[2]))
        return Unit(f"10^{power} {base.symbol}", base.dimension, base.factor * 10.0**power, base.offset)
    plain = _plain(text)
    return _BY_SPELLING.get(plain) or _BY_LOWER_CASE.get(plain.lower())


def dimension(text: str) -> str:
    """What the unit measures; empty if it is not known."""
    unit = find_unit(text)
    return unit.dimension if unit else ""


def temperature_symbol(text: str) -> str:
    """The symbol of a unit of temperature, which here a bare F is too; empty for any other unit."""
    unit = find_unit("°F" if text in ("F", "f") else text)
    return unit.symbol if unit and unit.dimension == "temperature" else ""


def tidy_unit(text: str) -> str:
    """The usual symbol of a known unit; any other without its brackets; empty for "no unit"."""
    bare = re.sub(r"^[(\[](.*)[)\]]$", r"\1", text.strip()).strip()
    if unit := find_unit(bare):
        return unit.symbol
    return "" if bare in ("-", "1", "–") else bare


def undress(text: str) -> tuple[float, str] | None:
    """The number and unit in `25 °C`, or the negative number in `(10)` and `10-`."""
    if match := re.fullmatch(r"\((\d+(?:[.,]\d\d?|\.\d+)?)\)|(\d+(?:[.,]\d\d?|\.\d+)?)-", text):
        return -float((match[1] or match[2]).replace(",", ".")), ""
    match = re.fullmatch(r"([-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?) ?(\D.*|1/.*)", text.translate(MINUS_SIGNS))
    unit = find_unit(match[2]) if match and not re.match(r"[-+]?[1-9]\d{0,2},\d{3}\b", text) else None
    # 1c and 2d are more often labels than degrees and days.
    if not match or not unit or (re.fullmatch(r"[\d.]+[a-z]", text) and match[2] not in "sh"):
        return None
    return float(match[1].replace(",", ".")), unit.symbol


def convert(values: np.ndarray, source: str, target: str) -> np.ndarray | None:
    """The values in the target unit, or None if there is no way there."""
    if source.casefold() == target.casefold() and find_unit(source) is find_unit(target):
        return values
    old, new = find_unit(source), find_unit(target)
    if old is None or new is None or old.dimension != new.dimension:
        return None
    return values * (old.factor / new.factor) + (old.offset - new.offset) / new.factor


def in_one_unit(pairs: Sequence[tuple[float, str] | None], unit: str = "") -> tuple[list[float | None], str]:
    """The values in `unit`, or else in the first unit among them; None where one cannot be brought to it."""
    unit = unit or next((pair[1] for pair in pairs if pair and pair[1]), "")
    values: list[float | None] = []
    for pair in pairs:
        new = pair and convert(np.array(pair[0]), pair[1] or unit, unit)
        values.append(None if new is None or not pair else without_dust(pair[0], float(new)))
    return values, unit


def without_dust(original: float, converted: float) -> float:
    """So that 293.15 K is 20 °C, and not 19.99999999999997."""
    if converted == original:
        return original
    return 0.0 if abs(converted) < 1e-13 * abs(original) else float(f"{converted:.11g}")


def everyday_unit(value: float, unit: str) -> tuple[str, float]:
    """A unit in which a duration is easy to grasp, and its size in `unit`. Any other amount keeps its own."""
    own = find_unit(unit)
    if own is None or own.dimension != "time":
        return unit, 1
    everyday = {"years": _YEAR, "days": _DAY, "hours": 3600}
    fitting = ((name, size / own.factor) for name, size in everyday.items() if value * own.factor >= 2 * size)
    return next(fitting, (unit, 1))
