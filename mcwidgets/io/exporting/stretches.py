"""Smooth curves in the pieces in which they are drawn, so that none crosses an undetermined step.

A Fit's curves span the shifts that are determined. A lock may determine some on both sides of such a step.
"""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mcwidgets.analysis.laws import ShiftLaw

if TYPE_CHECKING:
    from mcwidgets.fit import Fit


def open_steps(fit: "Fit") -> list[tuple[Any, Any]]:
    """The states on either side of each undetermined step."""
    steps = fit.steps[fit.steps["flags"].str.contains("undetermined")]
    return list(zip(steps["state"], steps["next_state"], strict=True))


def open_step_around(fit: "Fit", state: Any) -> tuple[Any, Any] | None:
    """The undetermined step within which an unmeasured state lies, if any."""
    if isinstance(state, str):
        return None
    return next(((low, high) for low, high in open_steps(fit) if low < state < high), None)


def law_stretches(law: ShiftLaw, fit: "Fit | None") -> list[pd.DataFrame]:
    """`ShiftLaw.band` over each run of linked curves. Without a Fit no step is known to be undetermined."""
    if fit is None or not open_steps(fit):
        return [law.band()]
    states = law.residuals["state"]
    ends = states.groupby(states.map(_runs(fit))).agg(["min", "max"]).to_numpy()
    return [law.band(np.linspace(low, high, 101)) for low, high in ends if low < high]


def master_stretches(fit: "Fit") -> list[pd.DataFrame]:
    """`Fit.master_band` for each channel, without what lies between two runs of linked curves."""
    bands = [band for _, band in fit.master_band().groupby("channel")]
    if not open_steps(fit):
        return bands
    points, undetermined = fit.master_curve(), fit.undetermined
    points = points[[("log10_a", state) not in undetermined for state in points["state"]]]
    stretches = []
    for band in bands:
        own = points[points["channel"] == band["channel"].iloc[0]]
        spans = own.groupby(own["state"].map(_runs(fit)))["x"].agg(["min", "max"]).to_numpy()
        stretches += [band[band["x"].between(low, high)] for low, high in spans] if len(spans) > 1 else [band]
    return [stretch for stretch in stretches if len(stretch)]


def _runs(fit: "Fit") -> dict[Any, int]:
    """A number for each state, which those that determined steps link have in common."""
    firsts = {after for _, after in open_steps(fit)}
    states = fit.curves.states
    return dict(zip(states, np.cumsum([state in firsts for state in states]).tolist(), strict=True))
