"""A factor on each sweep, as from loading or contact. Where a curve is flat it passes for a shift."""

import numpy as np

from .sensitivity import Sensitivity, Sizes


def covariance(fit: Sensitivity, sizes: Sizes) -> np.ndarray:
    return sizes.gain**2 * fit.per_gain
