"""Findings on whether the curves, channels and points agree with each other."""

from collections.abc import Iterator

import numpy as np

from mcwidgets.curves.sufficiency import FEWEST_POINTS
from mcwidgets.fitting.finding import DOUBT, FAULT, NOTE, Finding, Remedy

from .evidence import Evidence, Flagged

VISIBLE_MISMATCH = 0.008  # rms; less is hidden by the markers of any plot
# For the typical curve, and for the worst. σ carries scatter, but a steady change is the material's own.
_DOUBTFUL_TYPICAL, _DOUBTFUL_IF_STEADY = (
    0.025,
    VISIBLE_MISMATCH,
)  # good rheometry repeats to a per cent or two
_DOUBTFUL_WORST = 0.05  # twice the typical limit, as the worst of many curves often is
_POOR_WORST = 0.1  # plain to the eye
_STEADY = 0.4  # share of the mismatch in a trend; scatter between many samples puts less there
_NAMED_SHARE = 0.5  # of the worst mismatch; a bad curve drags its neighbours off by less
_STRAY_SHARE = 0.02  # of the points; more outliers than this are no longer accidents
_LOCAL_SHARE = 0.25  # of the curves; a fault in so few is theirs, and not the material's
_UNLIKE_SPECIMENS = 0.8  # σ in ln: three times the usual spread of rates
_MOST_OUTLIERS_NAMED = 2
JOINT = Remedy("Use the joint method", {"method": "joint"})


def mismatch_gravity(evidence: Evidence) -> str:
    mismatch = evidence.audit.mismatch
    by_curve = np.zeros(evidence.problem.layout.curves)
    np.maximum.at(by_curve, evidence.problem.traces.curve, mismatch.size)
    limit = _DOUBTFUL_IF_STEADY if mismatch.trend > _STEADY else _DOUBTFUL_TYPICAL
    if by_curve.max() > _POOR_WORST:
        return FAULT
    return DOUBT if by_curve.max() > _DOUBTFUL_WORST or np.median(by_curve) > limit else NOTE


def _mismatch(evidence: Evidence) -> Iterator[Flagged]:
    traces, size, options = evidence.problem.traces, evidence.audit.mismatch.size, evidence.prepared.options
    curves = evidence.prepared.curves
    if (worst := size.max()) == 0 or evidence.needs_vertical:
        return
    gravity, culprits = mismatch_gravity(evidence), size > _NAMED_SHARE * worst
    named = np.unique(traces.curve[culprits]).tolist()
    channels = " and ".join(curves.channels[index] for index in np.unique(traces.channel[culprits]))
    noun, verb = ("curves", "differ") if len(named) > 1 else ("curve", "differs")
    subject = f"{channels} {noun}" if len(curves.channels) > 1 else noun
    joint = options.method == "joint"
    cause = (
        f"The {subject} at {evidence.states(named)} {verb} in shape "
        f"from the master curve (a mismatch of up to {worst:.1%})"
        + (", and the error bars are widened to match." if joint else ", which these error bars leave out.")
    )
    if gravity == NOTE:
        remedy = None if joint else JOINT
    elif len(named) <= _LOCAL_SHARE * len(curves.states):
        exclude = tuple((curves.states[index], None) for index in named)
        remedy = Remedy("Look at the residuals, and leave out what does not fit", exclude=exclude)
    else:
        remedy = Remedy("The material may not superpose: look at the residuals, and narrow the range")
    yield Flagged(Finding("mismatch", gravity, cause, remedy), () if gravity == NOTE else named)


def _channels(evidence: Evidence) -> Iterator[Flagged]:
    """Nobody can tell which of two channels is right, so neither is blamed."""
    traces, curves, overruled = (
        evidence.problem.traces,
        evidence.prepared.curves,
        evidence.alignment.overruled,
    )
    if not overruled.any() or evidence.needs_vertical:
        return
    named = np.unique(traces.curve[overruled]).tolist()
    leading = np.isin(np.arange(len(traces)), evidence.problem.leading_links[:, 1:])
    leads = np.unique(traces.channel[leading & np.isin(traces.curve, named)])
    followed = " and ".join(curves.channels[index] for index in leads)
    local = len(named) <= _LOCAL_SHARE * len(curves.states)
    cause = f"The channels disagree at {evidence.states(named)}, where the shifts follow {followed} alone."
    if local:
        yield Flagged(Finding("channels disagree", NOTE, cause), named)
        return
    remedy = Remedy("No one shift suits them all, so look at each channel's residuals")
    yield Flagged(Finding("channels disagree", DOUBT, cause, remedy), named)


def _specimens(evidence: Evidence) -> Iterator[Flagged]:
    spread = evidence.problem.spread
    if spread is None or not spread.evident:
        return
    sizes = f"{spread.level:.0%} in level and {spread.rate:.0%} in rate (σ)"
    cause = f"The specimens at one {evidence.noun} differ by {sizes}"
    if evidence.prepared.options.method != "joint":
        yield Flagged(Finding("specimens", DOUBT, f"{cause}, which these error bars leave out.", JOINT))
    elif max(spread.level, spread.rate) > _UNLIKE_SPECIMENS:
        remedy = Remedy("Check that they are one material, and leave out those that are not")
        yield Flagged(Finding("specimens", DOUBT, f"{cause}, far more than is usual.", remedy))
    else:
        yield Flagged(Finding("specimens", NOTE, f"{cause}, which the error bars and the bands carry."))


def _outliers(evidence: Evidence) -> Iterator[Flagged]:
    prepared, curves, rows = evidence.prepared, evidence.prepared.curves, evidence.outliers
    if not rows:
        return
    names = [
        f"{curves.channels[prepared.channel[row]]} at {evidence.states([prepared.curve[row]])}, "
        f"{curves.x_quantity.name} = {curves.x[row]:.4g}"
        for row in rows[:_MOST_OUTLIERS_NAMED]
    ]
    if len(rows) > _MOST_OUTLIERS_NAMED:
        names.append(f"{len(rows) - _MOST_OUTLIERS_NAMED} more")
    subject, it = ("One outlier lies", "it") if len(rows) == 1 else (f"{len(rows)} outliers lie", "them")
    cause = f"{subject} far off the master curve ({'; '.join(names)})"
    if prepared.options.method != "joint":
        finding = Finding("outlier", DOUBT, f"{cause}, and the pairwise method does not ignore {it}.", JOINT)
    else:
        gravity = NOTE if len(rows) <= max(1, _STRAY_SHARE * len(prepared.rows)) else DOUBT
        finding = Finding(
            "outlier", gravity, f"{cause}, and the shifts ignore {it}.", Remedy("Check the measurement")
        )
    yield Flagged(finding, prepared.curve[rows].tolist())


def _left_out(evidence: Evidence) -> Iterator[Flagged]:
    prepared = evidence.prepared
    short = (prepared.distinct > 0) & (prepared.distinct < FEWEST_POINTS)
    places = [
        f"{name} at {evidence.states(np.flatnonzero(column))}"
        for name, column in zip(prepared.curves.channels, short.T, strict=True)
        if column.any()
    ]
    if places:
        cause = f"Not used, for having under {FEWEST_POINTS} usable points: {'; '.join(places)}."
        yield Flagged(Finding("few points", NOTE, cause))


def _ramp(evidence: Evidence) -> Iterator[Flagged]:
    curves = evidence.prepared.curves
    if curves.state_offset is None or not curves.state_offset[curves.used].any():
        return
    cause = f"{curves.state_quantity.name} changes within the sweeps"
    if evidence.prepared.offset.any():
        yield Flagged(Finding("ramp", NOTE, f"{cause}, so each point is shifted for its own."))
    else:
        yield Flagged(Finding("ramp", DOUBT, f"{cause}, which biases the pairwise method's shifts.", JOINT))


CHECKS = (_mismatch, _channels, _specimens, _outliers, _ramp, _left_out)
