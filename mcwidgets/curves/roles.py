"""What a name and a unit say about how a quantity shifts."""

import re

from .quantities import Quantity, is_temperature_unit

_ANGLE_UNIT = re.compile(r"[°º˚]|deg(rees?)?|grad|rad(ians?)?", re.IGNORECASE)
_ANGLE = re.compile(r"phase|loss.?angle|verlustwinkel|^(δ|delta)(?![a-z]|\s*[a-z]\b)", re.IGNORECASE)
_TANGENT = re.compile(
    r"(?<![a-z])(tan|tg)\W*_?(δ|d(elta)?(?![a-z]))|(loss|damping|dissipation).?(factor|tangent)|verlustfaktor",
    re.IGNORECASE,
)
_DIELECTRIC_LOSS = re.compile(r"dielectric.?loss.?factor", re.IGNORECASE)  # ε″, despite its name
_VISCOSITY_UNIT = re.compile(r"[mkM]?Pa[\s.·*⋅_-]?s(ec)?|c?P|(?i:(centi)?poise)")
_VISCOSITY = re.compile(r"vis[ck]osi|(?<![a-z])(visc|eta|η)(star)?(?![a-z])", re.IGNORECASE)
_SCALED_VISCOSITY = re.compile(
    r"relative|reduced|specific|intrinsic|normali[sz]ed|/\s*(eta|η)", re.IGNORECASE
)
_COMPLIANCE = re.compile(r"(?i:complian)|^[JD](?![a-z])")
_COMPLIANCE_UNIT = re.compile(r"/\s*[kMG]?Pa|Pa\s*(\^?-1|⁻¹)|/\s*(N|dyn)")
_MODULUS_UNIT = re.compile(r"[mkMG]?Pa")
_TEMPERATURE = re.compile(r"(?i:(?<![a-z])temp(?!o)|температур)|温度|^T$")


def is_angle(y: Quantity) -> bool:
    """A phase angle."""
    by_name = _ANGLE.search(y.name) and not _TANGENT.search(y.name)
    return bool(_ANGLE_UNIT.fullmatch(y.unit) or (by_name and _is_bare(y)))


def is_ratio(y: Quantity) -> bool:
    """tan δ or a phase angle: whatever scales a modulus cancels in these."""
    tangent = _TANGENT.search(y.name) and not _DIELECTRIC_LOSS.search(y.name)
    return is_angle(y) or bool(tangent or re.fullmatch(r"tan|tg", y.name, re.IGNORECASE))


def is_viscosity(y: Quantity) -> bool:
    """A steady or complex viscosity, as measured."""
    named = _VISCOSITY.search(y.name) and not (is_ratio(y) or is_modulus(y))
    return bool(_VISCOSITY_UNIT.fullmatch(y.unit) or named) and not _SCALED_VISCOSITY.search(y.name)


def is_compliance(y: Quantity) -> bool:
    return bool(_COMPLIANCE.search(y.name) or _COMPLIANCE_UNIT.search(y.unit))


def is_modulus(y: Quantity) -> bool:
    """A modulus or a stress, by its unit."""
    return bool(_MODULUS_UNIT.fullmatch(y.unit))


def is_temperature(state: Quantity) -> bool:
    """By its unit, or else by its name."""
    return is_temperature_unit(state.unit) if state.unit else bool(_TEMPERATURE.search(state.name))


def _is_bare(y: Quantity) -> bool:
    """`Out-of-phase modulus (Pa)` is no angle."""
    return y.unit in ("", "-", "1") and not re.search(r"modul|visc|complian", y.name, re.IGNORECASE)
