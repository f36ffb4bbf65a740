"""The misfit of each pair of neighbouring curves.

A student needs these, not their sum: putting the second curve right leaves the third further behind, so
the misfit of all curves together rises on a right move.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import reduce
from itertools import pairwise
from typing import Any

from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.fitting.options import Options
from mcwidgets.running.study import GPCache, Study


class Joints:
    def __init__(self, curves: Curves, options: Options) -> None:
        options, cache = replace(options, reference=None), GPCache()
        self._studies = {
            pair: Study(reduce(Curves.exclude, set(curves.states) - set(pair), curves), options, cache)
            for pair in pairwise(curves.states)
        }

    def misfits(self, values: Mapping[Any, float]) -> dict[tuple[State, State], float]:
        """The rms gap, as a fraction, by pair of states."""
        return {pair: study.misfit(values) for pair, study in self._studies.items()}
