"""What was measured, in words, for the report, the workbook and the command line."""

from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import GIVEN, Quantity


def measured_lines(curves: Curves) -> list[tuple[str, str]]:
    """The sample, each row of `describe` and the deformation, with how each is known."""
    lines = [("Sample", curves.name)] * bool(curves.name)
    for role, name, unit, kind, source in curves.describe().itertuples(index=False):
        lines.append((f"{Quantity(name, unit).label}, as {role}", _known(kind, source)))
    return [*lines, ("Deformation", _known(curves.deformation, curves.deformation_source))]


def _known(what: str | None, source: str | None) -> str:
    if what is None:
        return "none of the known kinds (given)" if source == GIVEN else "unknown"
    return f"{what} ({source})"
