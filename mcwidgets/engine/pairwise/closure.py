"""Whether two neighbours lie on one another about as well as they can."""

import numpy as np

from .pairs import Agreement, Pairs
from .search import search

_BY_EYE = 0.05  # of the gap; about two pixels, on a plot of three decades
_NEAR_BEST = 1.5  # times a pair's own least gap, which a fit of all curves together does not quite reach
_PLAIN_GAP, _PLAIN_CHI_SQUARE = 0.25, 9.0  # a gap this wide, at three times the scatter, is open to any eye


def closing_gaps(pairs: Pairs, fixed_a: np.ndarray, fixed_b: np.ndarray) -> np.ndarray:
    """The gap below which each joint is closed. The fixed steps are NaN where they are free."""
    low, high = (np.where(np.isnan(fixed_a), end, fixed_a) for end in (pairs.low, pairs.high))
    best = search(pairs, low, high, fixed_b, penalty=np.zeros(len(pairs)))
    least = pairs.agreement(best.a[:, None], best.b[:, None]).gap[:, 0]
    return np.hypot(_NEAR_BEST * least, _BY_EYE)


def are_closed(agreement: Agreement, closing: np.ndarray) -> np.ndarray:
    """For each pair, at the first candidate of `agreement`."""
    gap, chi_square, overlap = agreement.gap[:, 0], agreement.chi_square[:, 0], agreement.overlap[:, 0]
    plainly_apart = (gap > _PLAIN_GAP) & (chi_square > _PLAIN_CHI_SQUARE)
    return (overlap > 0) & (gap <= closing) & ~plainly_apart
