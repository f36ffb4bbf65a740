"""How the shifts act on each channel, as far as what was measured decides it."""

from .curves import Curves
from .kinds import Kind
from .quantities import Quantity


def b_power(curves: Curves, y: Quantity) -> float:
    """b multiplies the first channel that it acts on, divides its inverses, and cancels in a ratio."""
    if y.physics.is_ratio:
        return 0.0
    scaled = _scaled(curves)
    return -1.0 if scaled and scaled[0].stiffness * y.physics.stiffness < 0 else 1.0


def only_viscosities(curves: Curves) -> bool:
    """Whether viscosities are all that b acts on. Their division by aT is then reported as a part of b."""
    scaled = _scaled(curves)
    return bool(scaled) and all(kind.flows for kind in scaled)


def scales_with_aT(curves: Curves) -> bool:
    """Whether there is a viscosity, against a rate, a frequency or a time, at temperatures or pressures."""
    viscous = any(y.physics.flows for y in curves.channel_quantities)
    sets_pace = curves.state_quantity.physics.sets_pace and not isinstance(curves.states[0], str)
    return viscous and curves.x_kind != "other" and sets_pace


def _scaled(curves: Curves) -> list[Kind]:
    return [y.physics for y in curves.channel_quantities if not y.physics.is_ratio]
