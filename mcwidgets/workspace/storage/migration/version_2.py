"""Version 2 had no kinds. What its release made of the names is told by the stored findings and values."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.kinds.naming import measured_by
from mcwidgets.curves.quantities import Quantity, aT_sign
from mcwidgets.fitting.finding import NOTE
from mcwidgets.fitting.options import Options
from mcwidgets.fitting.parameters import LN10
from mcwidgets.fitting.scaling import Scaling, scales_with_aT, state_in_x_unit
from mcwidgets.fitting.thermal import TemperatureDensity
from mcwidgets.workspace.storage.curves import curves_record, mask_from
from mcwidgets.workspace.storage.options import options_from

from .kinds import described
from .outdated import OUTDATED, doubted, findings_of

_TIED = ", which is a part of b."  # how the note on a viscosity ended, if b held the division by aT
_ROUNDING = 1e-7


@dataclass(frozen=True)
class _Stored:
    """A fit's record and the x_kind that it had, beside its curves as they are understood now."""

    result: dict[str, Any]
    x_kind: str
    curves: Curves
    options: Options

    @property
    def steps(self) -> np.ndarray:
        """Two rows: in ln a, and in the engine's ln b."""
        count = len(self.curves.states) - 1
        return np.array(self.result["unknowns"][: 2 * count], float).reshape(2, count)


def from_version_2(record: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    options, fit = options_from(record["options"], given), record["fit"]
    curves = described(record, options)
    if fit is not None:
        fitted = replace(curves, excluded=mask_from(fit["excluded"], len(curves.x)))
        stored = _Stored(fit["result"], record["curves"]["x_kind"], fitted, options)
        old_tie = _old_tie(stored, [*record["parked"], *record["values"]])
        result = _retied(stored, old_tie, Scaling.of(fitted, options).tie)
        if not result["stopped"] and (changes := list(_changes(stored, old_tie))):
            result = doubted(result, f"This fit is from a release that {', and that '.join(changes)}.")
        fit = fit | {"result": result}
    return record | {"curves": curves_record(curves), "fit": fit}


def _old_tie(stored: _Stored, values: list[list[Any]]) -> float:
    """How much of ln a the reported ln b held.

    A stopped fit has no note on that, nor has one that came from version 1. There the values tell, since
    moving a curve by hand leaves its b less the tie as it is.
    """
    tie = float(-aT_sign(stored.x_kind))
    if any(each.kind == "viscosity" and each.cause.endswith(_TIED) for each in findings_of(stored.result)):
        return tie
    known = {tuple(key): value for key, value in values if not isinstance(key, str)}
    a, b = (
        np.diff([known.get((shift, state), np.nan) for state in stored.curves.states]) * LN10
        for shift in ("log10_a", "log10_b")
    )
    tied, free = (np.allclose(b - each * a, stored.steps[1], atol=_ROUNDING) for each in (tie, 0))
    return tie if tied and not free else 0.0


def _retied(stored: _Stored, old: float, new: float) -> dict[str, Any]:
    """A stored step in b is the part beyond the tie, so it takes up what the tie gains or loses."""
    result = stored.result
    if old == new:
        return result
    steps = np.arange(len(stored.curves.states) - 1)
    change = np.eye(len(result["unknowns"]))
    change[len(steps) + steps, steps] = old - new
    names = [name for name in ("covariance", "ignorance", "unseen") if result.get(name) is not None]
    return result | {
        "unknowns": change @ np.array(result["unknowns"], float),
        **{name: change @ np.array(result[name], float) @ change.T for name in names},
        "chose_b": bool(result.get("chose_b") or old),  # or a b that followed a would lose its error bar
    }


def _changes(stored: _Stored, old_tie: float) -> Iterator[str]:
    """What that release did and this one would not, each to follow "a release that"."""
    curves, options, findings = stored.curves, stored.options, findings_of(stored.result)
    state, x = curves.state_quantity, curves.x_quantity
    if aT_sign(stored.x_kind) != aT_sign(curves.x_kind):
        then, now = ("for a time", "none") if stored.x_kind == "time" else ("for no time", "one")
        yield f"took {x.name} {then} (it is {now}, so log aT and any law now have the opposite sign)"
    if state_in_x_unit(curves, options) not in (None, 1.0):
        yield f"added {state.label} to {x.label} without converting it"
    if any(finding.kind == OUTDATED for finding in findings):
        return  # the doubt on version 1 covers what b does
    said = [finding.gravity for finding in findings if finding.kind == "viscosity"]
    divided, divides = bool(old_tie) or NOTE in said, np.any(Scaling.of(curves, options).y.a_power)
    if options.horizontal and divided and not divides:
        yield "divided a channel by aT as a flow curve's viscosity, which it is not"
    unheeded = not said and not options.fits_b and scales_with_aT(curves)
    if options.horizontal and not divided and (divides or unheeded):
        yield f"did not divide a viscosity by aT as {state.name} changes"
    if _b_acts_otherwise(stored):
        yield "let b act on a channel in the opposite way (a strain now takes b as a compliance does)"


def _b_acts_otherwise(stored: _Stored) -> bool:
    curves, vertical, steps = stored.curves, stored.options.vertical, stored.steps[1]
    if not np.any(steps):
        return False
    if isinstance(vertical, TemperatureDensity) and np.diff(vertical.ln_b(curves)[0]) @ steps < 0:
        return True
    scaled = [y for y in curves.channel_quantities if not y.physics.is_ratio]
    return any(
        (scaled[0].physics.stiffness * y.physics.stiffness < 0) != _were_opposed(scaled[0], y) for y in scaled
    )


def _were_opposed(*pair: Quantity) -> bool:
    """b acted inversely only on a compliance beside something in a unit of stress."""
    compliant = any(y.physics.dimensions == ("compliance",) for y in pair)
    return compliant and any(measured_by(y.unit) == "pressure" for y in pair)
