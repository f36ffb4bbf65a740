"""The usual quantities of rheology, DMA and dielectric spectroscopy, by their usual names."""

import re
import unicodedata
from functools import lru_cache

from mcwidgets.curves.units import dimension, find_unit, tidy_unit

from .translations import TRANSLATIONS

_MODE = r"(?:shear|tensile|tension|young'?s?|flexural|bending|dynamic)?"
_MODULUS = r"mod(?:ul(?:us|i|e)?)?"
_EPSILON = r"(?:eps(?:ilon)?|ε|(?:rel(?:ative)?)?permittivity(?:eps|ε)?)r?"
_ETA = r"(?:eta|η|n)"
_TEMPERATURE = r"(?:t|temp|temperature?|temperatura|température)"
_REAL = r"(?:'|p|1|prime|real|re|stor|storage)"
_IMAGINARY = r"(?:''|pp|dp|2|(?:double|dbl|d|2|prime)prime|imag(?:inary)?|im|loss)"


def _modulus(words: str, part: str) -> str:
    return (
        rf"(?:[gem]{part})?{_MODE}(?:{words}){_MODE}(?:{_MODULUS})?(?:[gem]{part}?)?"
        rf"|[ge]{part}(?:{_MODULUS})?"
        rf"|{_MODE}{_MODULUS}(?:(?:{words})(?:component)?|[ge]?{part})"
    )


# quantity: (the dimensions that its unit may have, its names in lower case without spaces or punctuation)
_QUANTITIES = {
    "angular frequency": (
        "frequency rate",
        r"ang(?:ular)?freq(?:uency)?(?:ω|w|omega)?|omega|ω|w",
    ),
    "frequency": (
        "frequency rate",
        r"(?:osc(?:illation)?|test)?freq(?:uency|uence|uencies)?[fωw]?|f|ν|nu",
    ),
    "shear rate": (
        "rate",
        r"(?:shear|strain)?rate(?:γ̇|γ)?|(?:gamma|g|γ)dot|γ̇|ɣ̇",
    ),
    "step time": (
        "time",
        r"(?:step|interval|segment|creep|relaxation|decay|lag|delay)time|tseg|lag|timeaction",
    ),
    "time": ("time", r"(?:elapsed|run|test)?timet?|t|tau|τ"),
    "storage modulus": (
        "pressure",
        _modulus("storage|elastic|speicher|deconservation|élastique", _REAL) + "|m'",
    ),
    "loss modulus": ("pressure", _modulus("loss|viscous|verlust|deperte|visqueux", _IMAGINARY) + "|m''"),
    "storage compliance": ("compliance", rf"storagecompliance(?:[jd]')?|[jd]{_REAL}"),
    "loss compliance": ("compliance", rf"losscompliance(?:[jd]'')?|[jd]{_IMAGINARY}"),
    "permittivity": ("", rf"{_EPSILON}{_REAL}?|real(?:part)?(?:of)?{_EPSILON}'?|dielectricconstant|dk"),
    "dielectric loss": (
        "",
        rf"{_EPSILON}{_IMAGINARY}|(?:imag(?:inary)?(?:part)?(?:of)?|loss){_EPSILON}'*"
        r"|dielectricloss(?:factor)?",
    ),
    "dynamic viscosity": ("viscosity", rf"{_ETA}'"),
    "out-of-phase viscosity": ("viscosity", rf"{_ETA}''"),
    "real impedance": ("", rf"zs?{_REAL}|rez"),
    "imaginary impedance": ("", rf"zs?{_IMAGINARY}|imz"),
    "conductivity": ("conductivity", r"(?:ac)?conductivity'?|(?:sig(?:ma)?|σ)(?:'|ac)"),
    "complex modulus": (
        "pressure",
        rf"complex{_MODE}{_MODULUS}(?:[ge]\*)?|[gem](?:\*|star|abs|complex)"
        rf"|{_MODE}{_MODULUS}(?:complexcomponent|[ge]\*)",
    ),
    "complex viscosity": (
        "viscosity",
        rf"complexviscosity(?:{_ETA}\*)?|{_ETA}(?:\*|star)"
        r"|shearviscositycomplexcomponent",
    ),
    "tan delta": (
        "",
        r"tan(?:delta|d|δ)|(?:loss|damping)(?:factor|tangent)(?:tan(?:delta|δ))?",
    ),
    "phase angle": ("angle", r"(?:phase(?:shift)?(?:angle)?|lossangle)(?:δ|delta|d)?|δ|delta"),
    "modulus": ("pressure", rf"(?:stress)?(?:relax(?:ation)?)?{_MODE}{_MODULUS}[ge]?|[ge](?:t|r|rel|relax)?"),
    "compliance": ("compliance", rf"(?:recoverable)?(?:creep)?{_MODE}compliance[jd]?|[jd](?:t|r|creep)?"),
    "mean squared displacement": ("area", r"msd|meansquared?displacement"),
    "viscosity": (
        "viscosity",
        r"(?:shear|apparent|steady|dynamic)?visc(?:osity)?(?:η|eta)?|eta|η",
    ),
    "stress": ("pressure", r"(?:shear)?stress(?:σ|τ)?|sigma|σ|tau|τ"),
    "strain": ("fraction", r"(?:shear|osc(?:illation)?)?strain(?:amplitude|γ)?|gamma|γ"),
    "set temperature": (
        "temperature",
        rf"(?:set(?:point)?|nominal|target|program(?:med)?){_TEMPERATURE}"
        rf"|{_TEMPERATURE}(?:set(?:point)?|nom(?:inal)?|target|r)|setpoint",
    ),
    "temperature": (
        "temperature",
        rf"(?:sample|specimen|measured|test|actual|isotherm(?:al)?|oven|furnace|chamber|plate|proben)?"
        rf"{_TEMPERATURE}(?:s|t|sample|meas(?:ured)?|/(?:f|freq(?:uency)?|w|ω))?",
    ),
    "concentration": (
        "any",
        r"(?:salt|polymer)?(?:conc(?:entration)?|molarity)|c|salt"
        r"|(?:vol(?:ume)?|mass|weight)frac(?:tion)?|phi|φ|ϕ",
    ),
    "age": (
        "time",
        r"(?:cure|curing|wait(?:ing)?|age?ing|rest|reaction|anneal(?:ing)?)time|age|tw|twait|te|days?",
    ),
    "humidity": (
        "fraction",
        r"(?:nominal|target|set)?(?:(?:rel(?:ative)?)?humidity|rh)|(?:moisture|water)(?:content|activity)?",
    ),
    "pressure": ("pressure", r"pressure"),
    "molar mass": ("any", r"mw|mol(?:ar|ecular)(?:mass|weight)"),
    "pH": ("", r"ph"),
    "state": ("any", r"state"),
    "index": (
        "",
        r"(?:index|idx|n[or]?|#|id|row|unnamed:0|(?:meas|data)?p(?:oin)?ts?|set|sweep|step|segment|interval"
        r"|run|rep(?:licate|eat)?|trial|cycle|scan|specimen|sample|unit|device|serial|item|coupon)"
        r"(?:n[or]|number|id|index|#)?",
    ),
}
_SYMBOL = r"(?:[fgejtwωηστγ]['*]{0,2})?"  # may follow a name, as in "Viskosität η"


def _pattern(quantity: str, names: str) -> re.Pattern[str]:
    translated = (name + _SYMBOL for name in TRANSLATIONS.get(quantity, "").split())
    return re.compile("|".join((names, *translated)))


_PATTERNS = {name: (units.split(), _pattern(name, names)) for name, (units, names) in _QUANTITIES.items()}

FREQUENCIES = ("angular frequency", "frequency")
TIMES = ("step time", "time")
X_QUANTITIES = (*FREQUENCIES, "shear rate", *TIMES)
TEMPERATURES = ("set temperature", "temperature")
STATE_QUANTITIES = (
    "state",
    *TEMPERATURES,
    "concentration",
    "age",
    "humidity",
    "pressure",
    "molar mass",
    "pH",
)

_PRIMES = str.maketrans({**dict.fromkeys("′’‘´`ʹ", "'"), **dict.fromkeys('″”“"ʺ¨', "''")})
_ARGUMENT = re.compile(r"\((?:t|ω|w|f|omega|τ|tau)\)")
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")
_BEFORE_UNIT = re.compile(r"\s+in\s+|\s*[/,_]\s*|\s+", re.IGNORECASE)
_DEGREES = re.compile(r"(.*temp(?:erature)?)[ _.(\[]*(?:deg)?([CFK])[.)\]]?", re.IGNORECASE)
_GLUE = re.compile(r"(?<=[a-z]{3})(?=[A-Z])|(?<=[a-z])\.+(?=\w)")
_LOGARITHM = re.compile(
    r"(log_?10|log|lg|ln)(?:[ _.]+|(?=[(\[])|(?<=10)(?=[a-z])"
    r"|(?-i:(?<=g)(?=[A-Z][a-z]))|(?<=[g0])(?=\w['\"′″]*$))(.+)",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def identify(name: str, unit: str = "") -> str:
    """The quantity that a name stands for, or "". The unit tells `t (s)` from `T (°C)`, `f` from `F (N)`."""
    plain = unicodedata.normalize("NFKC", _ARGUMENT.sub("", name[:100].casefold()).translate(_PRIMES))
    plain = re.sub(r"^(?:mean|avg|average)[ _](?!sq)|[ _](?:mean|avg|average)$", "", plain)
    plain = re.sub(r"[\s_\-.,|()\[\]{}$\\]", "", plain).rstrip(":")
    measures = dimension(unit)
    found = [
        quantity
        for quantity, (allowed, pattern) in _PATTERNS.items()
        if pattern.fullmatch(plain) and (not measures or measures in allowed or "any" in allowed)
    ]
    if name.strip() == "T" and "temperature" in found:
        return "temperature"
    if unit == "rad/s" and found == ["frequency"]:
        return "angular frequency"
    if found:
        return found[0]
    by_unit = {"Hz": "frequency", "rad/s": "angular frequency"}
    return by_unit.get(unit, "") if plain in ("", "x") else ""


def split_logarithm(heading: str) -> tuple[str, str]:
    """`log(G'/Pa)` as ("log", "G'/Pa"); a heading that names no logarithm as ("", heading)."""
    if not (match := _LOGARITHM.fullmatch(heading)):
        return "", heading
    inner = re.sub(r"^[(\[]((?:[^()\[\]]|\([^()]*\)|\[[^\[\]]*\])*)[)\]]", r"\1", match[2].strip())
    return "ln" if match[1].lower() == "ln" else "log10", inner


def _glued_unit(heading: str) -> tuple[str, str] | None:
    """`TempF`, `FreqHz` and R's `Time..s.`; or a unit's name in place of the quantity's, such as `Hours`."""
    if (match := _DEGREES.fullmatch(heading)) and identify(match[1]) in TEMPERATURES:
        return match[1], {"c": "°C", "f": "°F", "k": "K"}[match[2].lower()]
    if is_unit_word(heading):
        return heading, tidy_unit(heading)
    for cut in _GLUE.finditer(heading):
        name, unit = heading[: cut.start()], find_unit(heading[cut.end() :])
        if (
            unit
            and identify(name)
            and identify(name, unit.symbol) not in ("", "index")
            and not identify(heading)
        ):
            return name, unit.symbol
    return None


def is_unit_word(text: str) -> bool:
    return len(text) > 3 and text.isalpha() and dimension(text) in ("temperature", "time", "frequency")


@lru_cache(maxsize=4096)
def split_unit(heading: str) -> tuple[str, str]:
    """Name and unit, from `T (°C)`, `T [°C]`, `T/°C`, `T in °C` or `T_C`."""
    if len(heading) > 200:
        return heading, ""
    if glued := _glued_unit(heading):
        return glued
    brackets = list(_BRACKETS.finditer(heading))
    for match in reversed(brackets):
        if find_unit(match[0]):
            rest = f"{heading[: match.start()].strip()} {heading[match.end() :].strip()}"
            return rest.strip(), tidy_unit(match[0])
    for match in _BEFORE_UNIT.finditer(heading):
        name, unit = heading[: match.start()], find_unit(heading[match.end() :])
        # In `G' 25 C` the unit belongs to the number.
        if match[0] == " " and len(heading) - match.end() == 1 and not identify(name):
            break  # Sample C
        if name and unit and (not name[-1].isdigit() or unit.dimension in ("pressure", "compliance")):
            return name, unit.symbol
    if brackets and brackets[-1].end() == len(heading) and (name := heading[: brackets[-1].start()].strip()):
        last = brackets[-1][0]
        is_label = _ARGUMENT.fullmatch(last.casefold()) or re.search(r"^.[-−]?\d[^/]|^.\d.$|=", last)
        if last[1:-1] == "1" or not (is_label or identify(heading)):
            return name, tidy_unit(last)
    return heading, ""
