"""How good the instrument is."""

import math
from dataclasses import dataclass, fields
from numbers import Real

from mcwidgets.errors import DataError


@dataclass(frozen=True)
class Instrument:
    """The errors that your instrument adds. Pass it to `superpose` as `instrument`.

    Each is a standard deviation. None means that it is learned from the curves, and 0 that there is none.
    `Fit.instrument` shows what was used.

    Parameters
    ----------
    state
        The error of a curve's state, in the state's unit: 0.5 for an oven that is good to 0.5 K. It is
        learned only for temperatures, and only roughly from few states, so state it if you know it.
    gain
        The error of a sweep's level, below 1: 0.02 for 2%.
    drift
        The level's change for each unit of the state, below 1: 0.003 for 0.3% per K, the usual size of T·ρ.

    Examples
    --------
    >>> fit = mc.superpose(mc.datasets.melt().curves, instrument=mc.Instrument(state=0.5, gain=0.02))
    >>> fit.instrument.loc["state", "source"]
    'given'
    """

    state: float | None = None
    gain: float | None = None
    drift: float | None = None

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            if (value := getattr(self, name)) is None:
                continue
            most = math.inf if name == "state" else 1
            if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < most:
                wanted = "in the state's unit" if name == "state" else "and below 1, such as 0.02 for 2%"
                raise DataError(
                    f"{name}={value!r} cannot be used. Give a σ from 0 up, {wanted}; or None to learn it."
                )
            object.__setattr__(self, name, float(value))
