"""Work carried over to the same points, after a correction of what was measured."""

from dataclasses import replace

from mcwidgets.analysis.laws.choice import LawChoice
from mcwidgets.analysis.laws.forms import FORMS
from mcwidgets.curves import Curves
from mcwidgets.errors import DataError
from mcwidgets.fit import Fit
from mcwidgets.running.study import GPCache, Study

from .edits import carried_over
from .snapshot import MEANING, Snapshot, holds_for, quantities_of, same_description, same_kinds


def with_meaning(now: Snapshot, study: Study, curves: Curves, cache: GPCache) -> Snapshot:
    """`curves` differ from the present ones in no more than their kinds, units, deformation and name."""
    if same_description(now.curves, curves):
        return now
    units = [[one.unit for one in quantities_of(each)] for each in (now.curves, curves)]
    changed = {"units": units[0] != units[1], "name": now.curves.name != curves.name}
    restated = now.restated | {what for what, differs in changed.items() if differs}
    after = replace(now, curves=curves, fit=now.fit and _relabelled(now.fit, curves), restated=restated)
    after = after.carried_from(now)
    if same_kinds(now.curves, curves):
        return after
    target = _checked_study(after, cache)
    if target.tie != study.tie:  # b holds a viscosity's division by aT on one side only
        after = replace(
            after, parked={key: value for key, value in now.parked.items() if key[0] != "log10_b"}
        )
    return carried_over(after, study, target, now.values)


def _relabelled(fit: Fit, curves: Curves) -> Fit:
    """The same result with the new description, if it holds for that. If not, it is left to be stale."""
    if not holds_for(fit, curves):
        return fit
    described = replace(fit.curves, **{name: getattr(curves, name) for name in MEANING})
    return Fit.from_record(described, fit.options, fit.to_record())


def _checked_study(after: Snapshot, cache: GPCache) -> Study:
    """Refuses now what would otherwise fail at the next run, or drop the chosen law."""
    curves, options = after.curves, after.options
    laws = {
        "Choose another shift law": after.law,
        "Make the shifts follow another law": options.law and LawChoice(options.law),
    }
    for remedy, law in laws.items():
        if law and not law.suits(curves):
            raise DataError(
                f"Nothing was changed, as {FORMS[law.name].title} is a law of temperature, which "
                f"{curves.state_quantity.label} would not be. {remedy} first, or none."
            )
    try:
        return Study(curves, options, cache)
    except DataError as error:
        raise DataError(
            "Nothing was changed, as the vertical shifts or a transform would no longer suit the curves. "
            f"Change those options first. {error}"
        ) from None
