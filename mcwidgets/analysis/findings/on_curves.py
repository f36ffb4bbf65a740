"""Findings on whether the curves, channels and points agree with each other."""

from collections.abc import Iterator

import numpy as np

from mcwidgets.fitting.preparation import FEWEST_POINTS

from .evidence import DOUBT, FAULT, MOST_NAMED, NOTE, Evidence, Finding

VISIBLE_MISMATCH = 0.008  # rms; counts if it builds up from state to state, as it is then the material's own
_DOUBTFUL_MISMATCH = 0.03  # good rheometry repeats to about 3%
_POOR_MISMATCH = 0.1  # over three times that, and plain to the eye
_STEADY = 0.4  # share of the mismatch in a trend; scatter between many samples puts less there
_NAMED_SHARE = 0.5  # of the worst mismatch; a bad curve drags its neighbours off by less
_STRAY_SHARE = 0.02  # of the points; more outliers than this are no longer accidents


def _mismatch(evidence: Evidence) -> Iterator[Finding]:
    traces, mismatch, options = evidence.problem.traces, evidence.audit.mismatch, evidence.prepared.options
    channels, limits = evidence.prepared.curves.channels, evidence.limits
    locks = len(limits.sums) or (options.horizontal and not limits.free[evidence.problem.layout.a].all())
    doubtful = VISIBLE_MISMATCH if mismatch.trend > _STEADY else _DOUBTFUL_MISMATCH
    for channel, name in enumerate(channels):
        size = mismatch.size * (traces.channel == channel)
        if (worst := size.max()) == 0:
            continue
        weight = FAULT if worst > _POOR_MISMATCH else DOUBT if worst > doubtful else NOTE
        named = traces.curve[size > min(_NAMED_SHARE * worst, _DOUBTFUL_MISMATCH)].tolist()
        noun, verb = ("curves", "differ") if len(named) > 1 else ("curve", "differs")
        sentences = [
            f"The {f'{name} ' * (len(channels) > 1)}{noun} at {evidence.states(named)} {verb} in shape from "
            f"the master curve by more than the noise (a mismatch of up to {worst:.1%}).",
            "The error bars are widened to match."
            if options.method == "joint"
            else 'These error bars leave that out; method="joint" widens them to match.',
        ]
        if weight:
            first = "Check the locks" if locks else "Look at the residuals"
            sentences.append(f"{first}, and exclude what does not fit: the material may not superpose there.")
        yield Finding(weight, " ".join(sentences), "mismatch", named if weight else ())


def _channels(evidence: Evidence) -> Iterator[Finding]:
    traces, names = evidence.problem.traces, evidence.prepared.curves.channels
    for channel in np.unique(traces.channel[evidence.overruled]):
        own = traces.channel == channel
        named = traces.curve[evidence.overruled & own].tolist()
        where = "there" if evidence.audit.master.chosen[own].any() else "throughout"
        text = (
            f"The channels disagree at {evidence.states(named)}: {names[channel]} does not superpose with "
            f"the shifts of {names[0]}, so the shifts follow {names[0]} {where}. Check {names[channel]}, "
            "or exclude it."
        )
        yield Finding(DOUBT, text, "channels disagree", named)


def _outliers(evidence: Evidence) -> Iterator[Finding]:
    prepared, curves, rows = evidence.prepared, evidence.prepared.curves, evidence.outliers
    if not rows:
        return
    names = [
        f"{curves.channels[prepared.channel[row]]} at {evidence.states([prepared.curve[row]])}, "
        f"{curves.x_quantity.name} = {curves.x[row]:.4g}"
        for row in rows[:MOST_NAMED]
    ]
    if len(rows) > MOST_NAMED:
        names.append(f"{len(rows) - MOST_NAMED} more in fit.outliers")
    subject, it = ("One outlier lies", "it") if len(rows) == 1 else (f"{len(rows)} outliers lie", "them")
    if prepared.options.method == "joint":
        weight = NOTE if len(rows) <= max(1, _STRAY_SHARE * len(prepared.rows)) else DOUBT
        advice = f"The shifts ignore {it}; check the measurement."
    else:
        weight, advice = DOUBT, f'Exclude {it}, or use method="joint", which ignores outliers.'
    text = f"{subject} far off the master curve ({'; '.join(names)}). {advice}"
    yield Finding(weight, text, "outlier", prepared.curve[rows].tolist())


def _left_out(evidence: Evidence) -> Iterator[Finding]:
    prepared = evidence.prepared
    for name, count in zip(prepared.curves.channels, prepared.distinct.T, strict=True):
        if len(short := np.flatnonzero((count > 0) & (count < FEWEST_POINTS))):
            where = evidence.states(short)
            yield Finding(
                NOTE, f"{name} has under {FEWEST_POINTS} usable points at {where}, and is not used there."
            )


CHECKS = (_mismatch, _channels, _outliers, _left_out)
