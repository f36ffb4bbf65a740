"""One attempt beside the optimizer's answer and, for generated data, the truth."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mcwidgets.analysis.laws import fit_law
from mcwidgets.curves.printing import Printable
from mcwidgets.curves.quantities import aT_sign
from mcwidgets.errors import DataError
from mcwidgets.fit import Fit
from mcwidgets.workspace.snapshot import SHIFTS

from .exercises import Exercise

Z95 = 1.96
_OFF = 0.15  # decades, rms; a careful eye is within a third of that on clean data


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Printable):
    """One attempt beside the optimizer's answer and the truth, as `Practice.reveal` gives it.

    Attributes
    ----------
    exercise : Exercise
        What was attempted.
    by_hand : dict
        The student's values, by the keys of `Workspace.values`.
    fit : Fit
        The optimizer's answer.
    misfit_by_hand : float
        The typical gap between neighbours as the student left them. 0.03 means 3%.
    misfit_automatic : float
        The same for the optimizer.
    hints : int
        How many hints were shown.
    earlier : tuple of Comparison
        This student's earlier attempts at the same curves.
    counted : bool
        False if no curve was moved.
    joints_closed : int
        How many pairs of neighbours the student put on one another.

    Examples
    --------
    >>> practice = mc.teaching.Practice("clean", seed=7, student="Ada")
    >>> practice.workspace.move(118, log10_a=0.9)
    >>> comparison = practice.reveal()
    >>> comparison.shifts[["state", "by_hand", "truth"]].head(2).round(1)
       state  by_hand  truth
    0  118.0      0.9    1.0
    1  128.0      0.0    2.0
    """

    exercise: Exercise
    by_hand: dict[Any, float]
    fit: Fit
    misfit_by_hand: float
    misfit_automatic: float
    hints: int
    earlier: tuple["Comparison", ...]
    counted: bool = True
    joints_closed: int = 0

    @property
    def number(self) -> int:
        """Which attempt this is, from 1."""
        return len(self.earlier) + 1

    @property
    def title(self) -> str:
        """The attempt's heading, which has its number or says that it did not count."""
        return f"Attempt {self.number}" if self.counted else "Not counted: no curve was moved"

    @property
    def yardstick(self) -> str:
        """The column to measure errors from, which is "truth" if that is known, or else "automatic"."""
        return "truth" if self._truth else "automatic"

    @property
    def moral(self) -> str:
        """What the exercise shows. After a poor attempt it is its `moral_if_off`, if it has one."""
        off = _rms(self.shifts.by_hand - self.shifts[self.yardstick]) > _OFF
        return (off and self.exercise.moral_if_off) or self.exercise.moral

    @cached_property
    def shifts(self) -> pd.DataFrame:
        """A table with a row for each shift that was free to move, in decades.

        NaN stands for what is not known. The columns are:

        - `state`, and `parameter`, which is `"log10_a"` or `"log10_b"`.
        - `by_hand`, `automatic` with its σ `automatic_std`, and `truth`.
        - `undetermined`, which is True where the data do not fix the shift.
        - `gap`, which is by hand minus automatic, and `hand_error` and `automatic_error`, from the truth.
        - `gap_sigmas`, `hand_error_sigmas` and `automatic_error_sigmas`, the same in units of
          `automatic_std`.
        - `scatter`, the σ of all attempts so far.
        """
        fit, found = self.fit, self.fit.shifts.set_index("state")
        free = {"log10_a": fit.options.horizontal, "log10_b": fit.options.vertical is True}
        keys = [
            (name, state)
            for name in SHIFTS
            for state in fit.curves.states
            if free[name] and state != fit.reference and (name, state) not in fit.locked
        ]
        table = pd.DataFrame(
            {
                "state": [state for _, state in keys],
                "parameter": [name for name, _ in keys],
                "by_hand": [self.by_hand[key] for key in keys],
                "automatic": [fit.values[key] for key in keys],
                "automatic_std": [found.at[state, f"{name}_std"] for name, state in keys],
                "undetermined": np.array([key in fit.undetermined for key in keys], dtype=bool),
                "truth": [self._truth.get(key, np.nan) for key in keys],
            }
        )
        # An undetermined shift has a number only because the curve must be drawn somewhere.
        table.loc[table.undetermined, ["automatic", "automatic_std"]] = np.nan
        differences = {
            "gap": table.by_hand - table.automatic,
            "hand_error": table.by_hand - table.truth,
            "automatic_error": table.automatic - table.truth,
        }
        for name, decades in differences.items():
            table[name], table[f"{name}_sigmas"] = decades, decades / table.automatic_std
        counted = (*self.earlier, self) if self.counted else self.earlier
        attempts = pd.DataFrame(
            [[each.by_hand[key] for key in keys] for each in counted], columns=table.index
        )
        return table.assign(scatter=attempts.std().to_numpy(dtype=float))

    @cached_property
    def wlf(self) -> pd.DataFrame | None:
        """A table of C1 and C2 from each set of shifts, or None if the states are not temperatures.

        The columns are `by_hand`, `automatic`, `automatic_std` and `truth`.
        """
        fit, curves = self.fit, self.fit.curves
        sign = aT_sign(curves.x_kind)
        hand = [sign * self.by_hand["log10_a", state] for state in curves.states]
        if not (curves.state_quantity.unit and fit.options.horizontal):
            return None
        try:
            exact = np.zeros((len(hand), len(hand)))
            mine = fit_law("wlf", curves.states, hand, exact, fit.reference, curves.state_quantity).parameters
        except DataError:
            return None
        table = pd.DataFrame({"by_hand": mine.value.where(np.isfinite(mine["std"]))})
        table[["automatic", "automatic_std", "truth"]] = np.nan
        with suppress(DataError):  # too few shifts are determined
            found = fit.shift_law("wlf").parameters
            table[["automatic", "automatic_std"]] = found.where(np.isfinite(found["std"])).to_numpy()
        known = self.exercise.example.parameters
        if "C1" in known:
            c2 = known["C2"] + float(fit.reference) - float(curves.all_states[0])
            table["truth"] = [known["C1"] * known["C2"] / c2, c2]
        return table

    @cached_property
    def prediction(self) -> pd.DataFrame:
        """A table of where the far end of the master curve lands, by each set of shifts.

        It has a row "x", and a row "y" if b is free. The columns are `state` and `channel`; `measured`,
        `by_hand`, `automatic`, its 95% limits `lower` and `upper`, and `truth`, in the data's units; and
        `hand_factor`, by hand over the yardstick. It is empty where a transform moves the points too.
        """
        shifts, rows = self.shifts, {}
        if len(shifts) and not self.fit.options.transforms:
            # The truth or the fit picks the curve, so that it is the same one in every attempt.
            reach = shifts.truth.fillna(shifts.automatic).fillna(shifts.by_hand)
            farthest = reach[shifts.parameter == shifts.parameter[0]].abs().idxmax()
            state, points = shifts.state[farthest], self.fit.curves.to_frame()
            points = points[points.used & (points.state == state)]
            points = points[points.channel == points.channel.iloc[0]]
            end = points.loc[points.x.idxmax() if reach[farthest] >= 0 else points.x.idxmin()]
            for shift in shifts[shifts.state == state].itertuples():
                axis, margin = "x" if shift.parameter == "log10_a" else "y", Z95 * shift.automatic_std
                decades = {
                    "by_hand": shift.by_hand,
                    "automatic": shift.automatic,
                    "lower": shift.automatic - margin,
                    "upper": shift.automatic + margin,
                    "truth": shift.truth,
                }
                landed = {name: end[axis] * 10**value for name, value in decades.items()}
                factor = 10 ** (shift.by_hand - getattr(shift, self.yardstick))
                source = {"state": state, "channel": end.channel, "measured": end[axis]}
                rows[axis] = {**source, **landed, "hand_factor": factor}
        return pd.DataFrame.from_dict(rows, orient="index")

    @property
    def summary(self) -> list[str]:
        """The score, in plain sentences."""
        shifts, sentences = self.shifts, []
        judged = shifts[~shifts.undetermined]
        if self._truth:
            sentences.append(f"You were off the truth by {_rms(shifts.hand_error):.3f} decades (rms).")
            if len(judged):
                covered = (judged.automatic_error_sigmas.abs() <= Z95).sum()
                sentences.append(
                    f"The optimizer was off by {_rms(judged.automatic_error):.3f}, and the truth lies inside "
                    f"{covered} of its {len(judged)} error bars (95%)."
                    + " Such a bar misses one time in twenty, and neighbours tend to miss together."
                    * bool(covered < len(judged))
                )
        elif len(judged):
            sentences.append(f"You and the optimizer differ by {_rms(judged.gap):.3f} decades (rms).")
        if len(judged):
            inside = (judged.gap_sigmas.abs() <= Z95).sum()
            sentences.append(f"Your shifts inside the optimizer's error bars: {inside} of {len(judged)}.")
        if open_shifts := len(shifts) - len(judged):
            sentences.append(f"The data leave {open_shifts} of the {len(shifts)} shifts undetermined.")
        if self.earlier and self.counted:
            beside = f", against the optimizer's σ of {_rms(judged.automatic_std):.3f}" if len(judged) else ""
            sentences.append(f"Your {self.number} attempts scatter by {_rms(shifts.scatter):.3f}{beside}.")
        return sentences

    @cached_property
    def _truth(self) -> dict[Any, float]:
        """The true shifts from the fit's reference; none where they are not known from there."""
        truth = self.exercise.example.truth
        if truth is None or "branch" in truth or self.fit.reference not in truth.state.to_numpy():
            return {}
        truth = truth.set_index("state")
        return {
            (name, state): value - truth.at[self.fit.reference, name]
            for name in SHIFTS
            for state, value in truth[name].items()
        }

    def __repr__(self) -> str:
        return "\n".join([f"{self.exercise.title}, {self.title.lower()}", *self.summary])


def _rms(values: pd.Series) -> float:
    return float(np.sqrt((values**2).mean()))
