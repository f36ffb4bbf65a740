"""The vertical shift that rubber elasticity predicts from temperature and density."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from mcwidgets.checks import is_among, refusal
from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import temperature_unit, to_kelvin
from mcwidgets.errors import DataError


@dataclass(frozen=True)
class TemperatureDensity:
    """The vertical shift of rubber elasticity. Pass it to `superpose` as `vertical`.

    It fixes b = T₀ρ₀ / (Tρ) for a modulus, or the inverse for a compliance. The states must be temperatures.

    Parameters
    ----------
    density
        The density ρ in any unit: a dict by state, or a function of the state. By default it is constant.
    compliance
        Whether y is a compliance. By default the channel's kind tells.
    unit
        "°C", "K" or "°F". By default it is the states' unit.

    Examples
    --------
    >>> fit = mc.superpose(mc.datasets.melt().curves, reference=140, vertical=mc.TemperatureDensity())
    >>> round(10 ** fit.values["log10_b", 170], 2)  # 413 K / 443 K
    0.93
    """

    density: Mapping[float, float] | Callable[[float], float] | None = None
    compliance: bool | None = None
    unit: str | None = None

    def __post_init__(self) -> None:
        if not (self.density is None or callable(self.density) or hasattr(self.density, "get")):
            raise refusal("density", self.density, "a dict by state or a function; None if it is constant")
        if not is_among(self.compliance, (None, True, False)):
            raise refusal("compliance", self.compliance, "True, False or None")

    def ln_b(self, curves: Curves) -> tuple[np.ndarray, str]:
        """The vertical shifts that the fit will hold.

        Parameters
        ----------
        curves
            The measurements.

        Returns
        -------
        tuple
            ln b of each state, up to a constant, and a sentence that says so.
        """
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
        if density is None or isinstance(density, str) or not 0 < density < np.inf:
            raise DataError(
                f"The density at {state:g} is {density}. Give a positive density for every state."
            )
        return density
