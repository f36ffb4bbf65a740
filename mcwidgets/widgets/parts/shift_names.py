"""What a page calls each shift. It shows the field's log aT, or on request the log a that multiplies x."""

from dataclasses import dataclass

from mcwidgets.curves.quantities import aT_sign
from mcwidgets.curves.symbols import shift_symbol
from mcwidgets.workspace import Workspace


@dataclass(frozen=True)
class ShownShift:
    """What is shown under `name` is `sign` times the Workspace's value."""

    name: str
    sign: int
    meaning: str


def shown_shift(workspace: Workspace, shift: str) -> ShownShift:
    curves = workspace.curves
    if shift == "log10_b":
        name = f"log {shift_symbol(curves, 'b')}"
        return ShownShift(name=name, sign=1, meaning="The vertical shift, in decades: up is positive")
    sign = 1 if workspace.shows_a else aT_sign(curves.x_kind)
    name = "log a" if workspace.shows_a and has_two_names(workspace) else f"log {shift_symbol(curves)}"
    way = "right" if sign > 0 else "left"
    return ShownShift(name=name, sign=sign, meaning=f"The horizontal shift, in decades: {way} is positive")


def has_two_names(workspace: Workspace) -> bool:
    """aT divides a time, which a multiplies. For a frequency or a rate they are the same."""
    return aT_sign(workspace.curves.x_kind) < 0
