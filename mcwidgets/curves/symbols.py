"""Labels as papers write them: `aT·ω (rad/s)`, `t/aT (s)`, `bT·G′, bT·G″ (Pa)`.

`analysis.labels.MasterLabels` labels a master curve with these, and also minds the options and transforms.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .curves import Curves
from .kinds import KINDS, identify
from .kinds.deformation import SHEAR, TENSION, deformation_in_names
from .quantities import ASSUMED, GIVEN, READ, Quantity, aT_sign
from .shifting import b_power, only_viscosities, scales_with_aT


@dataclass(frozen=True)
class Lettering:
    """How to write a `symbol`, such as `a_T`, and the `words` of a user's names and units."""

    symbol: Callable[[str], str]
    words: Callable[[str], str]


UNICODE = Lettering(symbol=lambda symbol: symbol.replace("_", ""), words=str)


def shift_symbol(curves: Curves, letter: str = "a", lettering: Lettering = UNICODE) -> str:
    """The field's factor, whose logarithm is `log10_aT`: aT for temperatures, ac for concentrations.

    With the `letter` "b" it is the vertical one, whose logarithm is `log10_b`.
    """
    state = curves.state_quantity.physics.symbol.replace("_", "")
    if not state and letter == "a" and aT_sign(curves.x_kind) < 0:
        state = "S"  # for "state": a bare a is the factor that multiplies x, and this one divides it
    return lettering.symbol(f"{letter}_{state}" if state else letter)


def axis_label(
    curves: Curves,
    quantity: Quantity | Sequence[Quantity],
    shifted: bool,
    *,
    form: str = "{}",
    divided: bool | None = None,
    lettering: Lettering = UNICODE,
) -> str:
    """The label of x, of a channel, or of channels that share an axis. `shifted` adds a to x, or b to a y.

    `form` wraps the name, as "({} − background)" does. `divided` says whether a viscosity is divided by aT
    apart from b; by default it is so wherever b is shown and also acts on another kind of channel.
    """
    quantities = [quantity] if isinstance(quantity, Quantity) else quantity
    a, b = (shift_symbol(curves, letter, lettering) for letter in "ab")
    if divided is None:
        divided = shifted and scales_with_aT(curves) and not only_viscosities(curves)

    def term(one: Quantity) -> str:
        name = form.format(quantity_symbol(curves, one, lettering))
        if one == curves.x_quantity:
            return _times(name, a, aT_sign(curves.x_kind) * shifted)
        if one not in curves.y_quantities:
            return name
        scaled = _times(name, b, b_power(curves, one) * shifted)
        return _times(scaled, a, -1 if divided and one.physics.flows else 0)

    def with_unit(text: str, unit: str) -> str:
        return f"{text} ({lettering.words(unit)})" if unit else text

    if len({one.unit for one in quantities}) > 1:
        return ", ".join(with_unit(term(one), one.unit) for one in quantities)
    return with_unit(", ".join(map(term, quantities)), quantities[0].unit)


def quantity_symbol(curves: Curves, quantity: Quantity, lettering: Lettering = UNICODE) -> str:
    """Its symbol; or the user's name for it, where a symbol would be a guess or would say less."""
    symbol = _symbol(curves, quantity)
    others = (one for one in (curves.x_quantity, *curves.y_quantities) if one != quantity)
    if symbol and all(_symbol(curves, other) != symbol for other in others):
        return lettering.symbol(symbol)
    return lettering.words(quantity.name)


def _symbol(curves: Curves, quantity: Quantity) -> str:
    # A kind that was found among other words may be only a part of the story: "yield stress", "G′/G0".
    is_whole_name = bool(identify(quantity.name, quantity.unit))
    if quantity.source == ASSUMED or not (is_whole_name or quantity.source == GIVEN):
        return ""
    kind = quantity.physics
    if kind.name == "frequency" and quantity.unit == "rad/s":
        kind = KINDS["angular frequency"]
    if not kind.tensile_symbol:
        return kind.symbol
    return {SHEAR: kind.symbol, TENSION: kind.tensile_symbol}.get(_deformation(curves, quantity) or "", "")


def _deformation(curves: Curves, quantity: Quantity) -> str | None:
    """An assumed one does not count: G for E would be wrong by a factor of three."""
    if curves.deformation_source == GIVEN:
        return curves.deformation
    read = curves.deformation if curves.deformation_source == READ else None
    return deformation_in_names([quantity.name]) or read


def _times(name: str, factor: str, power: float) -> str:
    return f"{factor}·{name}" if power > 0 else f"{name}/{factor}" if power < 0 else name
