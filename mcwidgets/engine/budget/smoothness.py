"""How well steps follow a smooth law of temperature: their scatter reveals errors that look like shifts."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space
from scipy.special import chdtrc

_BENDS = np.linspace(-2, 5, 71)  # as in WLF: from slightly the wrong way to a pole just below the data
_NUDGE = 1e-4  # of the bend, for its derivative
_LAW_PARAMETERS = 2
# A material's own departures from WLF, as shares of each step, with their prior chances. Unlike a
# thermostat's errors, they are alike in neighbouring steps.
_SMOOTH = {0.0: 0.7, 0.3: 0.298}
_KINKED = {0.3: 0.002}  # as at a glass transition; rare beforehand, or it would excuse a poor oven
_SMOOTH_LENGTH, _KINKED_LENGTH = 0.4, 0.3  # of the range of states, over which a departure changes


@dataclass(frozen=True)
class Smoothness:
    """The `known` steps against a WLF law with any constants. Arrhenius is one of those.

    The rows of `contrasts` are what no change of the constants can explain, and `residual` their values.
    `departures` are covariances of those, one for each way in which a material may depart from the law.
    """

    known: np.ndarray
    contrasts: np.ndarray
    residual: np.ndarray
    departures: np.ndarray

    @classmethod
    def of(
        cls, positions: np.ndarray, steps: np.ndarray, variance: np.ndarray, known: np.ndarray
    ) -> "Smoothness | None":
        """None if the steps are too few to tell."""
        steps, weight = steps[known], 1 / np.maximum(variance[known], 1e-200)
        if len(steps) <= _LAW_PARAMETERS or not steps.any():
            return None
        along = (positions - positions[0]) / np.ptp(positions)

        def law(bend: np.ndarray | float) -> np.ndarray:
            return np.diff(along / (1 + np.expm1(bend) * along))[..., known]

        laws = law(_BENDS[:, None])
        sizes = (laws * weight) @ steps / (laws**2 @ weight)
        best = ((steps - sizes[:, None] * laws) ** 2 @ weight).argmin()
        bend, fitted = _BENDS[best], sizes[best] * laws[best]
        tangents = np.column_stack([law(bend), (law(bend + _NUDGE) - law(bend)) / _NUDGE])
        contrasts = np.linalg.qr(tangents, mode="complete")[0][:, _LAW_PARAMETERS:].T

        middles = ((along[1:] + along[:-1]) / 2)[known]
        distance = np.abs(middles[:, None] - middles)
        smooth = np.outer(fitted, fitted) * np.exp(-((distance / _SMOOTH_LENGTH) ** 2) / 2)
        kinked = np.outer(fitted, fitted) * np.exp(-distance / _KINKED_LENGTH)
        departures = [size**2 * smooth for size in _SMOOTH] + [size**2 * kinked for size in _KINKED]
        return cls(
            known=known,
            contrasts=contrasts,
            residual=contrasts @ steps,
            departures=contrasts @ np.array(departures) @ contrasts.T,
        )

    def project(self, covariance: np.ndarray) -> np.ndarray:
        """A covariance of all steps, as `log_likelihood` takes it."""
        return self.contrasts @ covariance[np.ix_(self.known, self.known)] @ self.contrasts.T

    def log_likelihood(self, projected: np.ndarray) -> np.ndarray:
        """For each of these covariances of the steps' errors, and averaged over the law's departures."""
        total = self.departures + projected[:, None]
        squares = np.linalg.solve(total, self.residual[:, None])[..., 0] @ self.residual
        log_chances = np.log([*_SMOOTH.values(), *_KINKED.values()])
        return np.logaddexp.reduce(log_chances - (squares + np.linalg.slogdet(total)[1]) / 2, axis=1)


def chance_of_scatter(
    positions: np.ndarray, steps: np.ndarray, covariance: np.ndarray, known: np.ndarray
) -> float:
    """That errors of this `covariance` scatter the `known` steps so far about WLF, and about a parabola."""
    smoothness = Smoothness.of(positions, steps, np.diag(covariance), known)
    if smoothness is None:
        return 1.0
    parabola = np.diff(np.vander(positions - positions.mean(), 3)[:, :2], axis=0)[known]
    steps, covariance = steps[known], covariance[np.ix_(known, known)]
    squares = [
        (rows @ steps) @ np.linalg.lstsq(rows @ covariance @ rows.T, rows @ steps, rcond=None)[0]
        for rows in (smoothness.contrasts, null_space(parabola.T).T)
    ]
    return float(chdtrc(len(steps) - _LAW_PARAMETERS, min(squares)))
