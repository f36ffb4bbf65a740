"""How well steps follow a smooth law of temperature: their scatter reveals errors that look like shifts."""

import numpy as np
from scipy.linalg import null_space
from scipy.special import chdtrc, logsumexp

_BENDS = np.linspace(
    -2, 5, 71
)  # as in the WLF law: from slightly the wrong way to a pole just below the data
_NUDGE = 1e-4  # of the bend, for its derivative
_ROUGH_WEIGHT = 0.01  # of a step, added to its σ while the bend is sought, so that no one step decides
# Departures from WLF, as shares of each step, with their prior chances: none, smooth ones, erratic ones.
_SMOOTH = {0.0: 0.4, 0.01: 0.1, 0.03: 0.1, 0.1: 0.1, 0.3: 0.1}
_ERRATIC = {0.1: 0.1, 0.3: 0.1}
_LENGTH = 0.4  # of the range of temperatures, over which a smooth departure changes
_LAW_PARAMETERS = 2


class Smoothness:
    """The `known` ones among the `steps`, against a WLF law with any constants. Arrhenius is one of those."""

    def __init__(self, kelvin: np.ndarray, steps: np.ndarray, variance: np.ndarray, known: np.ndarray):
        self._known = np.flatnonzero(known)
        along = (kelvin - kelvin[0]) / np.ptp(kelvin)
        self.testable = len(self._known) > _LAW_PARAMETERS and bool(steps[known].any())
        if not self.testable:
            return
        steps = steps[known]

        def law(bend: np.ndarray | float) -> np.ndarray:
            return np.diff(along / (1 + np.expm1(bend) * along))[..., known]

        weight = 1 / (variance[known] + (_ROUGH_WEIGHT * steps) ** 2)
        laws = law(_BENDS[:, None])
        sizes = (laws * weight) @ steps / (laws**2 @ weight)
        best = ((steps - sizes[:, None] * laws) ** 2 @ weight).argmin()
        bend, fitted = _BENDS[best], sizes[best] * laws[best]
        # Only what no change of the law's two constants can explain is judged.
        tangents = np.column_stack([law(bend), (law(bend + _NUDGE) - law(bend)) / _NUDGE])
        self._contrasts = np.linalg.qr(tangents, mode="complete")[0][:, _LAW_PARAMETERS:].T
        self._residual = self._contrasts @ steps

        middles = ((along[1:] + along[:-1]) / 2)[known]
        smooth = np.outer(fitted, fitted) * np.exp(-(((middles[:, None] - middles) / _LENGTH) ** 2) / 2)
        erratic = np.diag(np.maximum(np.abs(fitted), np.abs(steps)) ** 2)
        departures = [size**2 * smooth for size in _SMOOTH] + [size**2 * erratic for size in _ERRATIC]
        self._departures = self._contrasts @ np.array(departures) @ self._contrasts.T

    def project(self, covariance: np.ndarray) -> np.ndarray:
        """A covariance of all steps, as `log_likelihood` takes it."""
        if not self.testable:
            return np.zeros((0, 0))
        return self._contrasts @ covariance[np.ix_(self._known, self._known)] @ self._contrasts.T

    def log_likelihood(self, projected: np.ndarray) -> float:
        """Of the steps, given their errors' covariance, and averaged over the law's departures."""
        if not self.testable:
            return 0.0
        total = self._departures + projected
        squares = np.linalg.solve(total, self._residual[:, None])[..., 0] @ self._residual
        chances = [*_SMOOTH.values(), *_ERRATIC.values()]
        return float(logsumexp(-(squares + np.linalg.slogdet(total)[1]) / 2, b=chances))


def chance_of_scatter(
    positions: np.ndarray, steps: np.ndarray, covariance: np.ndarray, known: np.ndarray
) -> float:
    """That errors of this `covariance` scatter the `known` steps so far about WLF, and about a parabola."""
    smoothness = Smoothness(positions, steps, np.diag(covariance), known)
    if not smoothness.testable:
        return 1.0
    parabola = np.diff(np.vander(positions - positions.mean(), 3)[:, :2], axis=0)[known]
    steps, covariance = steps[known], covariance[np.ix_(known, known)]
    squares = [
        (rows @ steps) @ np.linalg.lstsq(rows @ covariance @ rows.T, rows @ steps, rcond=None)[0]
        for rows in (smoothness._contrasts, null_space(parabola.T).T)
    ]
    return float(chdtrc(len(steps) - _LAW_PARAMETERS, min(squares)))
