"""The kinds of curves that were saved before there were any."""

from dataclasses import replace
from typing import Any

from mcwidgets.analysis.laws.forms import FORMS
from mcwidgets.curves import Curves
from mcwidgets.curves.curves import note_on_x
from mcwidgets.curves.quantities import ASSUMED, Quantity
from mcwidgets.errors import DataError
from mcwidgets.fitting.options import Options
from mcwidgets.fitting.scaling import state_in_x_unit
from mcwidgets.fitting.thermal import TemperatureDensity
from mcwidgets.workspace.storage.curves import curves_from

# Releases up to format 2 left this note where they guessed, and none where the user gave x_kind.
_GUESSED = "to be of kind {!r}, which sets the sign of aT; x_kind= overrides it."


def described(record: dict[str, Any], options: Options) -> Curves:
    """As the table reads the names now, but never so that the stored options would be refused."""
    stored = record["curves"]
    curves = curves_from(stored | _with_x_read_again(stored))
    state = curves.state_quantity
    laws = [options.law, record.get("law") and record["law"]["name"]]
    thermal = isinstance(options.vertical, TemperatureDensity) or any(FORMS[n].thermal for n in laws if n)
    if thermal and not state.unit and state.kind not in (None, "temperature"):
        curves = replace(curves, state_quantity=replace(state, kind="temperature", source=ASSUMED))
    try:
        state_in_x_unit(curves, options)
    except DataError:  # the transform took the states as bare numbers, so the unit becomes part of the name
        curves = replace(curves, state_quantity=Quantity(state.label))
    return curves


def _with_x_read_again(stored: dict[str, Any]) -> dict[str, Any]:
    """A guess gives way to the table, and stands as an assumption where the table knows nothing."""
    x, old = Quantity(stored["x_quantity"]["name"], stored["x_quantity"]["unit"]), stored["x_kind"]
    guesses = [note for note in stored["notes"] if note.endswith(_GUESSED.format(old))]
    if not guesses or (new := x.physics.x_kind) == old:
        return {}
    if x.kind is None:
        return {"x_quantity": stored["x_quantity"] | {"kind": old, "source": ASSUMED}}
    notes = [note_on_x(x.name, new) if note in guesses else note for note in stored["notes"]]
    return {"x_kind": new, "notes": notes}
