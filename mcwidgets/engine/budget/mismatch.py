"""Differences in shape between curves, which no number of points averages away."""

import numpy as np

from .sensitivity import Sensitivity, Sizes


def covariance(fit: Sensitivity, sizes: Sizes) -> np.ndarray:
    own = fit.audit.mismatch.covariance
    if not fit.holds_b:
        return own
    shared = fit.to_levels @ _shared_fault(fit)
    return own + np.outer(shared, shared)


def _shared_fault(fit: Sensitivity) -> np.ndarray:
    """A fault that every sweep has, such as a tilt with frequency, sets each pair off in the same way."""
    master = fit.audit.master
    offset = np.where(master.chosen, fit.audit.mismatch.offset, np.inf)
    least = np.full(fit.problem.layout.curves, np.inf)
    np.minimum.at(least, fit.problem.traces.curve, offset)
    return (least[1:] + least[:-1]) / 2
