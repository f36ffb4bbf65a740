"""An error of each curve's state. The curve is then shifted rightly, but for another state."""

import numpy as np

from .sensitivity import Sensitivity, Sizes


def covariance(fit: Sensitivity, sizes: Sizes) -> np.ndarray:
    return sizes.state**2 * fit.per_state
