"""What a fit with these options has to assume about the curves."""

from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import ASSUMED, how_to_state, temperature_unit

from .options import Options
from .scaling import Scaling, state_in_x_unit
from .thermal import TemperatureDensity

_THERMAL_LAWS = ("arrhenius", "wlf", "kaelble", "two-arrhenius")


def assumptions(curves: Curves, options: Options) -> list[str]:
    """A sentence for each, which ends with how to state it."""
    state, x, sentences = curves.state_quantity, curves.x_quantity, []
    y_axis = Scaling.of(curves, options).y
    for index, (name, y) in enumerate(zip(curves.channels, curves.channel_quantities, strict=True)):
        if y.source == ASSUMED and y_axis.of(index).a_power:
            sentences.append(
                f"{y.name} was taken to be the transient viscosity of a flow that starts up, which is "
                "divided by aT. One that is followed through storage or cure is not. "
                + how_to_state(kinds={name: "aged viscosity"})
            )
    if state_in_x_unit(curves, options) is None and (state.unit or x.unit):
        missing = x if state.unit and not x.unit else state
        unit = state.unit if missing is x else x.unit
        sentences.append(
            f"{state.label} and {x.label} were taken to be in the same unit. "
            + how_to_state(units={missing.name: unit})
        )
    by_density = isinstance(options.vertical, TemperatureDensity) and options.vertical.unit is None
    if (by_density or options.law in _THERMAL_LAWS) and not isinstance(curves.states[0], str):
        sentences.append(temperature_unit(state, [float(each) for each in curves.states])[1])
    return [sentence for sentence in sentences if sentence]
