"""GP posteriors, tabulated once and interpolated cubically, so that no search needs a solve."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

CELLS = 128  # over half fall on the data: about one for each point or bin
_STRETCH = 1.3  # half widths; shares the nodes between the data and their surroundings
# Nodes are even in s / √(s² + stretch²): dense over the data (|s| ≤ 1), yet reaching any distance.
_EVEN = np.linspace(-1, 1, CELLS + 1).clip(-0.9999, 0.9999)
NODES = _STRETCH * _EVEN / np.sqrt(1 - _EVEN**2)


@dataclass(frozen=True)
class Tables:
    """For each trace, the mean and log variance of a new measurement at `centre + half_width * NODES`."""

    centre: np.ndarray
    half_width: np.ndarray
    mean: np.ndarray
    log_variance: np.ndarray

    @classmethod
    def join(cls, parts: Sequence["Tables"]) -> "Tables":
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def __getitem__(self, rows: slice | np.ndarray) -> "Tables":
        return Tables(self.centre[rows], self.half_width[rows], self.mean[rows], self.log_variance[rows])

    @property
    def nodes(self) -> np.ndarray:
        return self.centre[:, None] + self.half_width[:, None] * NODES

    def at(self, rows: np.ndarray, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Mean and log variance of trace `rows[i]` at every `u[i, ...]`."""
        rows = rows.reshape(-1, *[1] * (u.ndim - 1))
        place = u - self.centre[rows]
        place /= np.sqrt(place * place + (_STRETCH * self.half_width[rows]) ** 2)
        place += 1
        place *= CELLS / 2 * (1 - 1e-12)
        cell = place.astype(np.intp)
        place -= cell
        cell += rows * CELLS
        mean, log_variance = (_horner(polynomial, cell, place) for polynomial in self._polynomials)
        return mean, log_variance

    @cached_property
    def _polynomials(self) -> tuple[np.ndarray, ...]:
        return tuple(_cubic_pieces(values) for values in (self.mean, self.log_variance))


def extent(u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Centre and half width of each row."""
    low, high = u.min(axis=1), u.max(axis=1)
    return (low + high) / 2, (high - low) / 2


def _cubic_pieces(values: np.ndarray) -> np.ndarray:
    """Hermite cubics' coefficients, highest power first, of shape (4, trace × cell)."""
    slope = np.gradient(values, axis=1)
    slope[:, 2:-2] = (4 * slope[:, 2:-2] - (values[:, 4:] - values[:, :-4]) / 4) / 3
    rise, left, right = np.diff(values), slope[:, :-1], slope[:, 1:]
    coefficients = [left + right - 2 * rise, 3 * rise - 2 * left - right, left, values[:, :-1]]
    return np.stack(coefficients).reshape(4, -1)


def _horner(polynomial: np.ndarray, cell: np.ndarray, fraction: np.ndarray) -> np.ndarray:
    total = polynomial[0].take(cell, mode="clip")
    for coefficient in polynomial[1:]:
        total *= fraction
        total += coefficient.take(cell, mode="clip")
    return total
