"""What a curve's shifts do to each channel's y."""

from dataclasses import dataclass

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import aT_sign, temperature_unit, to_kelvin
from mcwidgets.curves.roles import is_compliance, is_modulus, is_ratio, is_temperature, is_viscosity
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
        quantities = curves.channel_quantities
        scaled = [y for y in quantities if not is_ratio(y)]
        only_viscosity = bool(scaled) and all(map(is_viscosity, scaled))
        # A free b takes up the division by itself, unless other channels share that b.
        asked = options.chooses_b or isinstance(options.vertical, TemperatureDensity)
        divides = scales_with_aT(curves) and (asked or (options.fits_b and not only_viscosity))
        per_a = -aT_sign(curves.x_kind) * float(divides)
        axes = []
        for name, y in zip(curves.channels, quantities, strict=True):
            opposite = not is_ratio(y) and (
                (is_modulus(scaled[0]) and is_compliance(y)) or (is_compliance(scaled[0]) and is_modulus(y))
            )
            b_power = 0.0 if is_ratio(y) else -1.0 if opposite else 1.0
            axes.append(Axis(curves.scale_of(name) == "log", b_power, per_a * is_viscosity(y)))
        return cls(Axis.join(axes), per_a * only_viscosity)


def scales_with_aT(curves: Curves) -> bool:
    """Whether there is a viscosity, against a rate, a frequency or a time, at several temperatures."""
    viscous = any(map(is_viscosity, curves.channel_quantities))
    return viscous and curves.x_kind != "other" and kelvin(curves) is not None


def kelvin(curves: Curves) -> np.ndarray | None:
    """The states in kelvin, or None if they are not known to be temperatures."""
    if isinstance(curves.states[0], str) or not is_temperature(curves.state_quantity):
        return None
    states = [float(state) for state in curves.states]
    try:
        return to_kelvin(states, temperature_unit(curves.state_quantity, states)[0])
    except DataError:  # below absolute zero, so the name misleads
        return None
