"""The verdict on a fit, and findings in plain words that say what to try."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ..engine.audit import Audit
from ..engine.pairwise import Solution
from ..engine.unknowns import Limits
from ..parameters import LN10
from ..preparation import FEWEST_POINTS, Prepared
from ..thermal import TemperatureDensity

VERDICTS = ("good", "doubtful", "poor")
NOTE, DOUBT, FAULT = range(3)
_DOUBTFUL_MISMATCH, _POOR_MISMATCH = 0.015, 0.1
_LITTLE_OVERLAP = 0.1
_MOST_NAMED = 6


@dataclass(frozen=True)
class Evidence:
    """`limits` are the user's own: options and locks."""

    prepared: Prepared
    solution: Solution
    audit: Audit
    overruled: np.ndarray
    outliers: list[int]
    limits: Limits
    needs_vertical: bool = False

    @property
    def misfits(self) -> bool:
        """Whether some curves visibly fail to meet."""
        return bool(self.audit.mismatch.size.max() > _DOUBTFUL_MISMATCH / 2 or self.audit.apart.any())

    def curves(self, indices: Iterable[int]) -> str:
        """The states of these curves, as a phrase; three or more in a row become a range."""
        curves, indices = self.prepared.curves, np.unique(list(indices))
        names: list[str] = []
        for run in np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1):
            labels = [curves.label(curves.states[index]) for index in run]
            names += (
                labels if len(indices) <= _MOST_NAMED or len(run) < 3 else [f"{labels[0]} to {labels[-1]}"]
            )
        return _listed(names)


@dataclass(frozen=True)
class Finding:
    """`flag` is put on the `curves` in the table of shifts."""

    weight: int
    text: str
    flag: str = ""
    curves: Iterable[int] = ()


def diagnose(evidence: Evidence) -> tuple[str, list[str], list[list[str]]]:
    """The verdict, the findings from gravest to slightest, and each curve's flags."""
    checks = (
        _vertical,
        _open_steps,
        _mismatch,
        _channels,
        _rivals,
        _order,
        _overlap,
        _bounds,
        _outliers,
        _left_out,
    )
    findings = sorted((each for check in checks for each in check(evidence)), key=lambda each: -each.weight)
    flags: list[list[str]] = [[] for _ in evidence.prepared.curves.states]
    for finding in findings:
        for curve in finding.curves:
            flags[curve] += [finding.flag] * (finding.flag not in flags[curve])
    return VERDICTS[findings[0].weight if findings else NOTE], [finding.text for finding in findings], flags


def _listed(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def _members(pairs: np.ndarray) -> list[int]:
    """The curves of the marked pairs."""
    return np.flatnonzero(np.append(pairs, False) | np.append(False, pairs)).tolist()


def _determined(evidence: Evidence) -> np.ndarray:
    audit = evidence.audit
    return evidence.limits.free[audit.master.problem.layout.a] & ~audit.weak & ~audit.apart


def _vertical(evidence: Evidence) -> Iterator[Finding]:
    prepared = evidence.prepared
    if evidence.needs_vertical:
        every = evidence.curves(range(len(prepared.curves.states)))
        yield Finding(
            DOUBT, f"The curves at {every} meet much better with vertical shifts too. Try vertical=True."
        )
    if isinstance(prepared.options.vertical, TemperatureDensity):
        yield Finding(NOTE, prepared.options.vertical.ln_b(prepared.curves)[1])


def _open_steps(evidence: Evidence) -> Iterator[Finding]:
    weak, apart = evidence.audit.weak, evidence.audit.apart & ~evidence.audit.weak
    weight = FAULT if np.mean(weak | apart) > 0.5 else DOUBT
    beyond = "so the shifts between them, and of all curves beyond, are undetermined"
    if weak.any():
        if evidence.prepared.options.fits_b:
            cause = "too nearly straight to tell a horizontal shift from a vertical one"
            remedy = "Fit only one of the two, lock values that you know, or measure over a wider range."
        else:
            cause = "too flat for their noise"
            remedy = "Lock values that you know, measure over a wider range, or shift vertically only."
        curves = evidence.curves(_members(weak))
        yield Finding(weight, f"Where they overlap, the curves at {curves} are {cause}, {beyond}. {remedy}")
    if apart.any():
        text = f"The curves at {evidence.curves(_members(apart))} have no overlap with a neighbour, {beyond}."
        yield Finding(
            weight,
            f"{text} Measure a state in between, or lock values that you know.",
            "no overlap",
            _members(apart),
        )


def _overlap(evidence: Evidence) -> Iterator[Finding]:
    little = _determined(evidence) & (evidence.audit.overlap < _LITTLE_OVERLAP)
    if little.any():
        yield Finding(
            DOUBT,
            f"The curves at {evidence.curves(_members(little))} have little overlap with a neighbour, so their "
            "shifts rest on a few end points. Measure a state in between, or over a wider range.",
            "little overlap",
            _members(little),
        )


def _mismatch(evidence: Evidence) -> Iterator[Finding]:
    problem, prepared, size = evidence.audit.master.problem, evidence.prepared, evidence.audit.mismatch.size
    for channel, name in enumerate(prepared.curves.channels):
        own = size * (problem.traces.channel == channel)
        if own.max() == 0:
            continue
        weight = int(own.max() > _DOUBTFUL_MISMATCH) + int(own.max() > _POOR_MISMATCH)
        named = problem.traces.curve[
            own > max(own.max() / 3, min(own.max() / 2, _DOUBTFUL_MISMATCH))
        ].tolist()
        subject = f"{name} curve" if len(prepared.curves.channels) > 1 else "curve"
        subject = (
            f"{subject}s at {evidence.curves(named)} differ"
            if len(named) > 1
            else f"{subject} at {evidence.curves(named)} differs"
        )
        text = f"The {subject} in shape from the master curve by more than the noise (a mismatch of up to {own.max():.1%}). "
        if prepared.options.method == "joint":
            text += "The error bars are widened to match."
        else:
            text += 'These error bars leave that out; method="joint" widens them to match.'
        if weight:
            locks = len(evidence.limits.sums) or (
                prepared.options.horizontal and not evidence.limits.free[problem.layout.a].all()
            )
            text += " Look at the residuals, and " + ("check the locks, or " if locks else "")
            text += "exclude what does not fit: the material may not superpose there."
        yield Finding(weight, text, "mismatch", named if weight else ())


def _channels(evidence: Evidence) -> Iterator[Finding]:
    traces, names = evidence.audit.master.problem.traces, evidence.prepared.curves.channels
    for channel in np.unique(traces.channel[evidence.overruled]):
        curves = traces.curve[evidence.overruled & (traces.channel == channel)].tolist()
        yield Finding(
            DOUBT,
            f"The channels disagree at {evidence.curves(curves)}: {names[channel]} asks for other shifts than "
            f"{names[0]}, so these shifts follow {names[0]}. Check {names[channel]} there, or exclude it.",
            "channels disagree",
            curves,
        )


def _rivals(evidence: Evidence) -> Iterator[Finding]:
    solution = evidence.solution
    for pair in np.flatnonzero(_determined(evidence) & ~np.isnan(solution.rival)):
        yield Finding(
            DOUBT,
            f"The step between {evidence.curves([pair, pair + 1])} has a second optimum, "
            f"{(solution.rival[pair] - solution.unknowns[pair]) / LN10:+.2f} decades away. Compare the two, by a "
            "global search (Auto) or from other initial values, and lock the one that makes physical sense.",
            "second optimum",
            [pair + 1],
        )


def _order(evidence: Evidence) -> Iterator[Finding]:
    a = evidence.audit.master.problem.layout.a
    steps, std = evidence.solution.unknowns[a], np.sqrt(np.abs(np.diag(evidence.solution.covariance)[a]))
    direction = np.sign(steps) * (_determined(evidence) & (np.abs(steps) > np.maximum(3 * std, 0.03)))
    if isinstance(evidence.prepared.curves.states[0], str) or not direction.min() < 0 < direction.max():
        return
    against = direction == -(np.sign(direction.sum()) or np.sign(steps.sum()) or 1)
    yield Finding(
        DOUBT,
        f"The shifts at {evidence.curves(_members(against))} are out of order: they run against the trend of the "
        "others. Check these curves' states. If the material changes there, try find_transition.",
        "out of order",
        _members(against),
    )


def _bounds(evidence: Evidence) -> Iterator[Finding]:
    solution, options, layout = (
        evidence.solution,
        evidence.prepared.options,
        evidence.audit.master.problem.layout,
    )
    held = _determined(evidence) & (np.abs(solution.unknowns[layout.a]) < 1e-9)
    if options.monotonic and held.any():
        text = (
            f"monotonic={options.monotonic!r} holds a step at zero among {evidence.curves(_members(held))}."
        )
        yield Finding(
            DOUBT,
            f"{text} Fit without it to see what the data ask for.",
            "at bound",
            np.flatnonzero(held) + 1,
        )
    for index, transform in enumerate(options.transforms, start=layout.shared.start):
        value, low, high = (
            solution.unknowns[index],
            solution.limits.lower[index],
            solution.limits.upper[index],
        )
        if low == high:
            continue
        if min(value - low, high - value) < 1e-3 * (high - low):
            chosen = np.isclose(
                value,
                [evidence.limits.lower[index], evidence.limits.upper[index]],
                rtol=0,
                atol=1e-3 * (high - low),
            ).any()
            remedy = (
                "Widen its bounds, or lock it."
                if chosen
                else "Beyond it some points would be lost: exclude those."
            )
            yield Finding(
                DOUBT,
                f"{transform.name} stopped at its bound, {value:.4g}, so its error bar is not reliable. {remedy}",
            )
        elif solution.covariance[index, index] > ((high - low) / 3) ** 2:
            yield Finding(
                DOUBT, f"{transform.name} is undetermined within its bounds. Lock it, or drop the transform."
            )


def _outliers(evidence: Evidence) -> Iterator[Finding]:
    curves, rows = evidence.prepared.curves, evidence.outliers
    if not rows:
        return
    names = [
        f"{curves.all_channels[curves.channel_index[row]]} at {curves.label(curves.all_states[curves.state_index[row]])}, "
        f"{curves.x_quantity.name} = {curves.x[row]:.4g}"
        for row in rows[:_MOST_NAMED]
    ]
    names += [f"{len(rows) - _MOST_NAMED} more in fit.outliers"] * (len(rows) > _MOST_NAMED)
    subject, it = ("One outlier lies", "it") if len(rows) == 1 else (f"{len(rows)} outliers lie", "them")
    text = f"{subject} far off the master curve ({'; '.join(names)})."
    if evidence.prepared.options.method == "joint":
        weight = NOTE if len(rows) <= max(1, 0.02 * len(evidence.prepared.rows)) else DOUBT
        text += f" The shifts ignore {it}; check the measurement."
    else:
        weight, text = DOUBT, f'{text} Exclude {it}, or use method="joint", which ignores outliers.'
    yield Finding(weight, text, "outlier", evidence.prepared.curve[rows].tolist())


def _left_out(evidence: Evidence) -> Iterator[Finding]:
    prepared = evidence.prepared
    for name, count in zip(prepared.curves.channels, prepared.distinct.T, strict=True):
        if len(short := np.flatnonzero((count > 0) & (count < FEWEST_POINTS))):
            yield Finding(
                NOTE,
                f"{name} has under {FEWEST_POINTS} usable points at {evidence.curves(short)}, and is not used there.",
            )
