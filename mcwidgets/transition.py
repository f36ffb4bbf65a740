"""Where one master curve ends and another begins, as at a gel point."""

from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd

from mcwidgets.engine.pairwise.pairs import pairs_of

from .checks import check_keywords
from .curves import Curves
from .curves.columns import State
from .curves.printing import Printable
from .engine.pairwise.search import search
from .engine.progress import Stopped
from .engine.threads import single_thread
from .errors import DataError
from .fitting.options import Options
from .running.prior import prior_penalty
from .running.reporting import Progress, Reporter
from .running.study import GPCache, Study

_DEFAULTS = {"vertical": True, "method": "pairwise", "noise_floor": 0.01}
_UNSUPPORTED = ("transforms", "reference", "initial", "locked")
_OPPOSITE = {"increasing": "decreasing", "decreasing": "increasing", None: None}


class Transition(Printable):
    """Two master curves, on either side of a transition such as a gel point. Made by `find_transition`.

    Attributes
    ----------
    between : tuple
        The last state before the split, and the first after it.
    before : Fit
        The curves before the split. Its reference is the first state.
    after : Fit
        The curves after the split. Its reference is the last state.
    losses : pandas.DataFrame
        `before, after, loss` for each possible split. The lowest is the best. With either method, it is the
        pairwise loss.

    Examples
    --------
    >>> transition = mc.find_transition(mc.datasets.gel().curves)
    >>> transition.between == (transition.before.curves.states[-1], transition.after.curves.states[0])
    True
    """

    def __init__(self, curves: Curves, options: Options, losses: pd.DataFrame, row: int, cache: GPCache):
        self._curves, self._options, self._cache, self.losses = curves, options, cache, losses
        self.between: tuple[State, State] = curves.states[row + 1], curves.states[row + 2]
        before = after = curves
        for index, state in enumerate(curves.states):
            before, after = (
                (before, after.exclude(state)) if index <= row + 1 else (before.exclude(state), after)
            )
        backward = replace(options, monotonic=_OPPOSITE[options.monotonic], reference=curves.states[-1])
        self.before = Study(before, options, cache).solve(progress=False, advise=False)
        self.after = Study(after, backward, cache).solve(progress=False, advise=False)

    def split_at(self, state: State) -> "Transition":
        """Split the curves at a state of your choice.

        Parameters
        ----------
        state
            The last state of `before`. Each side needs two curves.

        Returns
        -------
        Transition
            Both sides, fitted again.
        """
        possible = self.losses["before"].tolist()
        if (found := self._curves.find_state(state)) not in possible:
            known = ", ".join(self._curves.label(each) for each in possible)
            raise DataError(f"Cannot split after {state!r}: each side needs two curves. Use one of: {known}.")
        return Transition(self._curves, self._options, self.losses, possible.index(found), self._cache)

    def __repr__(self) -> str:
        earlier, later = (self._curves.label(state) for state in self.between)
        verdicts = f"before: {self.before.verdict}, after: {self.after.verdict}"
        return f"<Transition between {earlier} and {later}; {verdicts}>"


@single_thread()
def find_transition(curves: Curves, *, progress: Progress = None, **options: Any) -> Transition:
    """Split the curves into the two groups that superpose best, each on its own, as at a gel point.

    It always names a best split, even if the curves need none: compare with one `superpose` of them all.

    Parameters
    ----------
    curves
        At least four curves.
    progress
        As for `superpose`. If a function returns False, `Stopped` is raised.
    **options
        Arguments of `superpose`, except `transforms`, `reference`, `initial` and `locked`. The defaults are
        `vertical=True, method="pairwise", noise_floor=0.01`. `monotonic` says how a runs before the split;
        after it, a runs back. By default the material slows down toward the split: "increasing" for a
        frequency or a rate, and otherwise "decreasing".

    Returns
    -------
    Transition
        The split, and a fit of each side.

    Examples
    --------
    >>> mc.find_transition(mc.datasets.gel().curves).between
    (60.0, 70.0)
    """
    given = {name: options.pop(name, None) for name in _UNSUPPORTED}
    if unsupported := [name for name, value in given.items() if not _is_empty(value)]:
        raise DataError(
            f"find_transition takes no {unsupported[0]}. Find the split first, then superpose each side."
        )
    check_keywords(
        "find_transition", options, [each.name for each in fields(Options) if each.name not in given]
    )
    slowing = "increasing" if getattr(curves, "x_kind", None) in ("frequency", "rate") else "decreasing"
    chosen, cache = Options(**{**_DEFAULTS, "monotonic": slowing, **options}), GPCache()
    forward = Study(curves, chosen, cache)
    if len(curves.states) < 4:
        raise DataError(
            f"A transition needs two curves on each side, but there are {len(curves.states)}. Add states."
        )
    backward = Study(curves, replace(chosen, monotonic=_OPPOSITE[chosen.monotonic]), cache)
    with Reporter(progress) as reporter:

        def report(stage: str, fraction: float, *_: object) -> None:
            reporter.send(stage, 0.9 * fraction, dict, np.nan)

        try:
            report("fitting the curves", 0)
            penalty, _ = prior_penalty(forward.problem, chosen, forward.limits({}), forward.resting, report)
            before, after = (_pair_losses(forward, study, penalty) for study in (forward, backward))
            report("comparing splits", 1)
        except Stopped:
            raise Stopped("The search for a transition was stopped before it had a result.") from None
    # The pair that straddles a split belongs to neither master curve.
    total = np.cumsum(before)[:-2] + np.cumsum(after[::-1])[::-1][2:]
    losses = pd.DataFrame({"before": curves.states[1:-2], "after": curves.states[2:-1], "loss": total})
    return Transition(curves, chosen, losses, int(total.argmin()), cache)


def _is_empty(value: Any) -> bool:
    """A state of 0 is a value like any other."""
    return value is None or (isinstance(value, list | tuple | dict) and not value)


def _pair_losses(fitted: Study, directed: Study, penalty: np.ndarray) -> np.ndarray:
    limits, layout = directed.limits({}), fitted.problem.layout
    pairs = pairs_of(fitted.problem, [np.zeros(0)])
    low, high = np.clip([pairs.low, pairs.high], limits.lower[layout.a], limits.upper[layout.a])
    return search(pairs, low, high, limits.fixed(layout.b), penalty).loss
