"""The vertical shift that rubber elasticity predicts from temperature and density."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import temperature_unit, to_kelvin
from mcwidgets.errors import DataError


@dataclass(frozen=True)
class TemperatureDensity:
    """Pass as `vertical=` to fix b = T₀ρ₀ / (Tρ) for a modulus, or its inverse for a compliance.

    `density` is a dict by state or a function of the state; without it, ρ is constant. `compliance` is
    taken from the channel's kind, and `unit` ("°C" or "K") from the states, when left out.
    """

    density: Mapping[float, float] | Callable[[float], float] | None = None
    compliance: bool | None = None
    unit: str | None = None

    def ln_b(self, curves: Curves) -> tuple[np.ndarray, str]:
        """ln b of each state, up to a constant, and a sentence that says so."""
        if isinstance(curves.states[0], str):
            raise DataError("The T·ρ shift needs temperatures as states. Use vertical=True instead.")
        states = [float(state) for state in curves.states]
        unit, _ = temperature_unit(curves.state_quantity, states, self.unit)
        product = to_kelvin(states, unit) * [self._density(state) for state in states]
        scaled = [y.physics for y in curves.channel_quantities if not y.physics.is_ratio]
        is_compliant = bool(scaled) and scaled[0].stiffness < 0
        compliance = is_compliant if self.compliance is None else self.compliance
        formula = "Tρ/(T₀ρ₀), as for a compliance" if compliance else "T₀ρ₀/(Tρ), as for a modulus"
        return np.log(product) * (1 if compliance else -1), f"b is fixed at {formula}."

    def _density(self, state: float) -> float:
        if self.density is None:
            return 1.0
        density = self.density(state) if callable(self.density) else self.density.get(state)
        if density is None or not 0 < density < np.inf:
            raise DataError(
                f"The density at {state:g} is {density}. Give a positive density for every state."
            )
        return density
