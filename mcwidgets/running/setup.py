"""Curves and options together, checked and ready to be fitted."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from mcwidgets.curves import Curves
from mcwidgets.engine.gp.curve_fits import GPCache
from mcwidgets.engine.problem import Problem
from mcwidgets.engine.unknowns import Limits
from mcwidgets.errors import DataError
from mcwidgets.fitting.locks import build_limits, resting_unknowns
from mcwidgets.fitting.options import Options
from mcwidgets.fitting.parameters import Key, Parameters
from mcwidgets.fitting.preparation import Prepared


class Setup:
    """GPs are fitted on first use. With a `cache`, only changed curves are refitted."""

    def __init__(self, curves: Curves, options: Options, cache: GPCache | None = None):
        if not isinstance(curves, Curves):
            raise DataError(
                f"Expected Curves, not {type(curves).__name__}. Use mc.read or mc.Curves.from_frame."
            )
        self.curves, self.options, self.cache = curves, options, cache or GPCache()
        self.prepared = Prepared(curves, options)
        self.parameters = Parameters(curves, options, options.reference)
        self.resting = resting_unknowns(self.parameters, self.prepared.shared_bounds)
        if not self.parameters.adjustable and options.vertical in (False, "auto"):
            raise DataError("Nothing is left to fit. Pass horizontal=True, vertical=True or a transform.")

    @cached_property
    def problem(self) -> Problem:
        return self.prepared.problem(self.cache)

    def limits(self, locked: Mapping[Key, float]) -> Limits:
        return build_limits(self.parameters, locked, self.resting, self.prepared.shared_bounds)

    def changed(
        self, curves: Curves, locks: Mapping[Key, float], **options: Any
    ) -> tuple["Setup", dict[Key, float]]:
        """The same for other exclusions or options, with those of the locks that still apply."""
        reference = self.parameters.reference if locks else None  # only locks depend on it
        setup = Setup(curves, replace(self.options, reference=reference, **options), self.cache)
        return setup, {key: value for key, value in locks.items() if key in setup.parameters.adjustable}
