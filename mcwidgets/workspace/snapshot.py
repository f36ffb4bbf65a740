"""Everything a Workspace holds at one moment, and whether its Fit still describes it."""

import math
from collections.abc import Mapping
from dataclasses import astuple, dataclass, field, fields, replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from mcwidgets.analysis.laws import ShiftLaw
from mcwidgets.analysis.laws.choice import LawChoice
from mcwidgets.choices import LawName
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.printing import Printable
from mcwidgets.curves.quantities import ASSUMED, Quantity
from mcwidgets.errors import DataError, assumptions_shown
from mcwidgets.fit import Fit
from mcwidgets.fitting.options import Options
from mcwidgets.fitting.parameters import Key
from mcwidgets.io.exporting.sections import Section

from .analyses import (
    ANALYSES,
    Analysis,
    AnalysisName,
    CardChoice,
    FormulaChoice,
    LifetimeChoice,
    PropertiesChoice,
    SpectrumChoice,
)

Values = dict[Key, float]
SHIFTS = ("log10_a", "log10_b")
# The fields of Curves that say what was measured.
MEANING = (
    "state_quantity",
    "x_quantity",
    "y_quantities",
    "x_kind",
    "deformation",
    "deformation_source",
    "name",
)


@dataclass(frozen=True)
class Recipe:
    """How a Workspace's Fit was started, so that a script can repeat it.

    Attributes
    ----------
    initial : dict or None
        The values that it was refined from, or None for a search.
    locked : dict
        The values that were held.
    reference
        The state that those values are measured from.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> fit = workspace.auto()
    >>> workspace.snapshot().recipe
    Recipe(initial=None, locked={}, reference=98.0)
    """

    initial: Values | None
    locked: Values
    reference: State


@dataclass(frozen=True, eq=False)
class Snapshot(Printable):
    """Everything that a Workspace holds at one moment, frozen. `Workspace.snapshot` gives one.

    Attributes
    ----------
    curves : Curves
        The data, with its exclusions.
    options
        The options of `superpose`.
    values : dict
        The value of each parameter, by key.
    locked : dict
        The values that are held.
    hidden : frozenset
        The states whose curves are not drawn.
    fit : Fit or None
        The latest Fit. A stale one may have other curves and options than these.
    recipe : Recipe or None
        How that Fit was started.
    parked : dict
        Where excluded curves stood, for when they come back.
    law
        The `name` and `between` of `Workspace.set_law`, or None.
    reference_given : bool
        If False, a run may pass the reference on to a curve that is better linked.
    restated : frozenset
        Has `"units"` and `"name"` once those were changed, so that a script can state them.
    lifetime
        The arguments of `Workspace.set_lifetime`, or None.
    spectrum
        The arguments of `Workspace.set_spectrum`, or None.
    card
        The arguments of `Workspace.set_card`, or None.
    formula
        The arguments of `Workspace.set_formula`, or None.
    properties
        None, unless the properties belong to the work.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> before = workspace.snapshot()
    >>> workspace.exclude(150)
    >>> workspace.restore(before)
    >>> len(workspace.curves.states)
    10
    """

    curves: Curves
    options: Options
    values: Values
    locked: Values = field(default_factory=dict)
    hidden: frozenset[State] = frozenset()
    fit: Fit | None = None
    recipe: Recipe | None = None
    parked: Values = field(default_factory=dict)
    law: LawChoice | None = None
    reference_given: bool = True
    restated: frozenset[str] = frozenset()
    lifetime: LifetimeChoice | None = None
    spectrum: SpectrumChoice | None = None
    card: CardChoice | None = None
    formula: FormulaChoice | None = None
    properties: PropertiesChoice | None = None

    @cached_property
    def stale(self) -> bool:
        """Whether the Fit was stopped, or no longer matches the values, locks, data, kinds or options."""
        fit = self.fit
        if fit is None:
            return False
        recipe = self.recipe or Recipe(None, dict(fit.locked), fit.reference)
        return not (
            not fit.stopped
            and fit.reference == self.options.reference
            and same_values(fit.values, self.values)
            and _ties(recipe.locked, recipe.reference) == _ties(self.locked, fit.reference)
            and _same_points(fit.curves, self.curves)
            and holds_for(fit, self.curves)
            and _same_model(fit.options, self.options)
        )

    @cached_property
    def fitted_law(self) -> tuple[ShiftLaw | None, str]:
        """The chosen law through these shifts; or None, and why it cannot be fitted."""
        if self.law is None:
            return None, ""
        try:
            if self.fit is not None and not self.stale:
                return self.fit.shift_law(cast(LawName, self.law.name), between=self.law.between), ""
            reference: Any = self.options.reference
            return self.law.by_hand(self.curves, reference, self.values), ""
        except DataError as error:
            return None, str(error)

    @property
    def analyses(self) -> dict[AnalysisName, Analysis]:
        """The settings of each analysis that is set, by its name."""
        return {name: choice for name in ANALYSES if (choice := getattr(self, name)) is not None}

    def answer(self, name: AnalysisName) -> tuple[Any, str]:
        """Work out an analysis on the current Fit.

        Parameters
        ----------
        name
            Which analysis.

        Returns
        -------
        tuple
            The result and an empty text; or None, and why there is none.
        """
        if (choice := self.analyses.get(name)) is None:
            return None, ""
        if self.fit is None or self.stale:
            return None, "It needs a fit of the current values. Optimize first."
        if name not in self._answers:
            try:
                with assumptions_shown():  # among the result's notes or findings
                    self._answers[name] = choice.answer(self.fit, self), ""
            except DataError as error:
                self._answers[name] = None, str(error)
        return self._answers[name]

    @cached_property
    def _answers(self) -> dict[str, tuple[Any, str]]:
        return {}

    def sections(self) -> dict[str, Section]:
        """Gather what the analyses add to the report and the workbook.

        Returns
        -------
        dict
            A section for each analysis that is set.
        """
        return {name: choice.section(self, *self.answer(name)) for name, choice in self.analyses.items()}

    def carried_from(self, before: "Snapshot") -> "Snapshot":
        """Keep what still holds of the analyses' settings, after a change of reference or of kinds.

        Parameters
        ----------
        before
            The snapshot before that change.

        Returns
        -------
        Snapshot
            This one, with those settings.
        """
        kept: dict[str, Any] = {name: choice.carried(before, self) for name, choice in self.analyses.items()}
        return replace(self, **kept)

    def same_as(self, other: "Snapshot") -> bool:
        """Tell whether going to another snapshot would change nothing.

        Parameters
        ----------
        other
            The other snapshot.

        Returns
        -------
        bool
            True if they hold the same work.
        """
        return (
            self.fit is other.fit
            and (self.values, self.locked, self.hidden) == (other.values, other.locked, other.hidden)
            and (self.options, self.law, self.analyses) == (other.options, other.law, other.analyses)
            and _same_points(self.curves, other.curves)
            and same_description(self.curves, other.curves)
        )


def only_renamed(before: Snapshot, now: Snapshot) -> bool:
    """Whether both have a current Fit, and differ in nothing but the sample's name."""
    if before.curves.name == now.curves.name or any(one.fit is None or one.stale for one in (before, now)):
        return False
    return replace(before, curves=replace(before.curves, name=now.curves.name), fit=now.fit).same_as(now)


def same_values(one: Mapping[Any, float], other: Mapping[Any, float]) -> bool:
    """Equal, but for the rounding that a change of reference leaves."""
    return one.keys() == other.keys() and all(
        math.isclose(value, other[key], rel_tol=1e-9, abs_tol=1e-9 if isinstance(key, tuple) else 0)
        for key, value in one.items()
    )


def quantities_of(curves: Curves) -> tuple[Quantity, ...]:
    """The state's, x's and each channel's, as `describe` lists them."""
    return curves.state_quantity, curves.x_quantity, *curves.y_quantities


def same_kinds(one: Curves, other: Curves) -> bool:
    """Whether the physics is the same. `==` on quantities leaves their kinds out."""
    mine, theirs = quantities_of(one), quantities_of(other)
    return mine == theirs and all(a.kind == b.kind for a, b in zip(mine, theirs, strict=True))


def same_description(one: Curves, other: Curves) -> bool:
    """The same kinds and units, known in the same way, and the same deformation and name."""

    def description(curves: Curves) -> tuple[Any, ...]:
        return (
            *map(astuple, quantities_of(curves)),
            curves.deformation,
            curves.deformation_source,
            curves.name,
        )

    return one is other or description(one) == description(other)


def holds_for(fit: Fit, curves: Curves) -> bool:
    """Whether a Fit is true of these kinds. Its verdict is not, once what it had to assume is stated."""
    if not same_kinds(fit.curves, curves):
        return False
    pairs = zip(quantities_of(fit.curves), quantities_of(curves), strict=True)
    stated = any(old.source == ASSUMED != new.source for old, new in pairs)
    return not (stated and any(finding.kind == "assumed" for finding in fit.findings))


def _ties(locked: Values, reference: State) -> set[Key]:
    """A locked shift ties its curve to the reference; which of the two is the reference does not matter."""
    return {*locked, *((key[0], reference) for key in locked if isinstance(key, tuple))}


def _same_model(one: Options, other: Options) -> bool:
    names = (option.name for option in fields(one) if option.name != "reference")
    return all(getattr(one, name) == getattr(other, name) for name in names)


def _same_points(one: Curves, other: Curves) -> bool:
    arrays = ("state_index", "channel_index", "x", "y", "excluded")
    labels = ("all_states", "all_channels", "x_kind", "x_scale", "y_scale")
    return one is other or (
        all(getattr(one, name) == getattr(other, name) for name in labels)
        and np.array_equal(one.state_offset, other.state_offset)  # type: ignore[arg-type]
        and np.array_equal(one.specimens.index, other.specimens.index)
        and all(np.array_equal(getattr(one, name), getattr(other, name), equal_nan=True) for name in arrays)
    )
