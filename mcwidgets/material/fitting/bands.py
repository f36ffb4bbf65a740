"""95% bands: the grid refitted to simulated measurements, with each curve moved as it may be misplaced."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mcwidgets.material.series import Maxwell

from .grid import fit_grid
from .noise import Noise
from .points import Points
from .responses import Terms
from .terminal import Terminal

_DRAWS = 160
_NUDGE = 0.01  # in ln time, for the model's slope
_MOST_BIAS = 1.1  # a band that is more lopsided than this is truly so, as where the curve is steep
_TAILS = (0.025, 0.975)


@dataclass(frozen=True, eq=False)
class Placement:
    """How independent errors of unit σ (columns) move each curve (rows)."""

    ln_time: np.ndarray
    ln_y: np.ndarray


@dataclass(frozen=True, eq=False)
class Bands:
    """`centre` is the grid's fit. `rivals` explain the data otherwise; a band widens by their distance."""

    centre: Maxwell
    draws: Sequence[Maxwell]
    rivals: Sequence[Maxwell]

    def of(self, function: Callable[[Maxwell], np.ndarray], series: Maxwell) -> tuple[np.ndarray, np.ndarray]:
        """The lower and upper limits of a function of the material. They include its value for `series`."""
        values = [function(draw) for draw in self.draws]
        lower = np.quantile(values, _TAILS[0], axis=0, method="lower")
        upper = np.quantile(values, _TAILS[1], axis=0, method="higher")
        centre = function(self.centre)
        # Weights cannot be negative, so noise broadens a spectrum. Refits then lean away from the fit as the
        # fit does from the truth, and the band must reach as far to the other side.
        with np.errstate(invalid="ignore"):  # an infinite viscosity has no mirror image
            mirrored_lower, mirrored_upper = 2 * centre - upper, 2 * centre - lower
        lower = np.fmin(lower, np.maximum(mirrored_lower, lower / _MOST_BIAS))
        upper = np.fmax(upper, np.minimum(mirrored_upper, upper * _MOST_BIAS))
        ratios = np.array([_ratio(function(rival), centre) for rival in self.rivals])
        lower, upper = lower * ratios.min(axis=0, initial=1), upper * ratios.max(axis=0, initial=1)
        own = function(series)
        return np.minimum(lower, own), np.maximum(upper, own)


def _ratio(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    """1 where there is none, as long after a liquid has relaxed."""
    with np.errstate(all="ignore"):
        ratio = np.divide(above, below)
    return np.where(np.isfinite(ratio), ratio, 1.0)


def anchored(points: Points, fine: Terms, placement: Placement) -> Points:
    """The points, each counting less the further it may lie from its place beside the others.

    Storage and loss tie all decades together. With equal weights, the errors of distant curves would
    move the fit even where the reference was measured.
    """
    later = replace(points, time=points.time * np.exp(_NUDGE))
    slope = points.measured_part(np.log(later.model(fine) / points.model(fine))) / _NUDGE
    follows_level = points.measured_part(np.ones_like(points.y))  # a phase angle does not
    ln_time, ln_y = placement.ln_time[points.curve], placement.ln_y[points.curve]
    moves = follows_level[:, None] * ln_y - slope[:, None] * ln_time
    variance = np.sum(moves**2, axis=1)
    variance -= variance[~points.second].min()  # what all share is no reason to prefer any
    noise = Noise.about(points, fine).variance
    return replace(points, weight=(points.weight**-2 + np.maximum(variance, 0) / noise) ** -0.5)


def refits(
    points: Points, fine: Terms, sigma: np.ndarray, terminal: Terminal, placement: Placement
) -> list[Maxwell]:
    """`sigma` is each point's noise."""
    random = np.random.default_rng(0)  # the same data get the same bands
    model = points.model(fine)
    moves = np.array([placement.ln_time, placement.ln_y])
    draws = []
    for _ in range(_DRAWS // 2):
        shifts = (moves @ random.standard_normal(moves.shape[-1]))[:, points.curve]
        noise = sigma * random.standard_normal(len(sigma))
        for sign in (1, -1):  # mirrored pairs keep the band centred
            along, up = np.exp(sign * shifts)
            drawn = replace(points.disturbed(model * up, sign * noise), time=points.time * along)
            terms = fit_grid(drawn, terminal.solid, terminal.reach, start=model * up, steps=1)
            draws.append(drawn.series(terms))
    return draws
