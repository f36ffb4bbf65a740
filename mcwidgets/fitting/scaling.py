"""What a curve's shifts do to each channel's y."""

from dataclasses import dataclass

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import aT_sign, how_to_state, temperature_unit, to_kelvin
from mcwidgets.curves.shifting import b_power, only_viscosities, scales_with_aT
from mcwidgets.curves.units import convert, dimension
from mcwidgets.engine.axes import Axis
from mcwidgets.errors import DataError

from .options import Options
from .thermal import TemperatureDensity


@dataclass(frozen=True)
class Scaling:
    """`y` is the engine's y axis.

    Where viscosities are all that b acts on, their division by aT is reported as a part of b, so that a
    point still lands at (a·x, b·y). The reported ln b is then the engine's plus `tie` · ln a.
    """

    y: Axis
    tie: float

    @classmethod
    def of(cls, curves: Curves, options: Options) -> "Scaling":
        only_viscosity = only_viscosities(curves)
        # A free b takes up the division by itself, unless other channels share that b.
        asked = options.chooses_b or isinstance(options.vertical, TemperatureDensity)
        divides = scales_with_aT(curves) and (asked or (options.fits_b and not only_viscosity))
        per_a = -aT_sign(curves.x_kind) * float(divides)
        axes = [
            Axis(curves.scale_of(name) == "log", b_power(curves, y), per_a * y.physics.flows)
            for name, y in zip(curves.channels, curves.channel_quantities, strict=True)
        ]
        return cls(Axis.join(axes), per_a * only_viscosity)


def state_in_x_unit(curves: Curves, options: Options) -> float | None:
    """The factor from the state's unit to x's, for transforms that add the two. None if a unit is missing."""
    state, x = curves.state_quantity, curves.x_quantity
    if state.unit == x.unit or not any(transform.state_in_x_unit for transform in options.transforms):
        return 1.0
    if not (dimension(state.unit) and dimension(x.unit)):
        return None
    if (factor := convert(np.array(1.0), state.unit, x.unit)) is None:
        raise DataError(
            f"This transform adds the state to x, but {state.label} cannot be converted to {x.unit}. Use the "
            f"wait time as the state. Is the unit wrong? {how_to_state(units={state.name: x.unit})}"
        )
    return float(factor)


def kelvin(curves: Curves) -> np.ndarray | None:
    """The states in kelvin, or None if they are not known to be temperatures."""
    if isinstance(curves.states[0], str) or curves.state_quantity.kind != "temperature":
        return None
    states = [float(state) for state in curves.states]
    try:
        return to_kelvin(states, temperature_unit(curves.state_quantity, states)[0])
    except DataError:  # below absolute zero, so the name misleads
        return None
