"""The scatter of the points, with the master curve and all other unknowns free to follow it."""

import numpy as np

from mcwidgets.engine.audit.audit import Audit

from .sensitivity import Sensitivity, Sizes


def covariance(fit: Sensitivity, sizes: Sizes) -> np.ndarray:
    return of_audit(fit.audit)


def of_audit(audit: Audit) -> np.ndarray:
    if not audit.master.level_prior.any():
        return audit.noise
    # What the prior on b leaves open is counted by the sources that it stands for.
    from_points = audit.inverse @ audit.information @ audit.inverse
    return audit.inflation * from_points + audit.slope_noise
