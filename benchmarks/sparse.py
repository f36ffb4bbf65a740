"""Families of generated data with gaps between the curves, or with several specimens at each state."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq

import mcwidgets as mc
from benchmarks.families import SHAPES

GAS_CONSTANT = 8.314462618


def arrhenius(celsius, energy):
    """log10 of the rate, up to a constant."""
    return -energy / GAS_CONSTANT / np.log(10) / (np.asarray(celsius) + 273.15)


@dataclass(frozen=True)
class Gap:
    """Five curves. One step, `where` "middle" or "end", leaves a gap of up to a third of a curve's width.

    The temperatures follow Arrhenius, so the wide step is also a wide one in temperature.
    """

    shape: str
    where: str
    noise: float
    points: int = 12
    vertical = False

    def _design(self, random):
        low, high = SHAPES[self.shape][2]
        steps = random.uniform(0.4, 0.7, 4)
        wide = random.choice([1, 2] if self.where == "middle" else [0, 3])
        steps[wide] = random.uniform(1, 4 / 3)
        width = (high - low) / (1 + steps.sum())
        return np.logspace(low, low + width, self.points), np.append(0, np.cumsum(steps)) * width, wide

    def draw(self, seed):
        """As `Family.draw`."""
        random = np.random.default_rng(seed)
        x, log_a, _ = self._design(random)
        clean = np.array([SHAPES[self.shape][0](x * 10**shift) for shift in log_a])
        ys = (clean * np.exp(self.noise * random.standard_normal(clean.shape))).transpose(0, 2, 1)
        names = {"state": "T (°C)", "x": "t (h)", "x_kind": "time"}
        curves = mc.Curves.from_arrays(self.celsius(log_a), [x] * len(ys), ys, **names)
        return curves, np.array([log_a, 0 * log_a]), 0 * log_a

    def celsius(self, log_a):
        return 1 / (1 / 333.15 - log_a * np.log(10) * GAS_CONSTANT / 150e3) - 273.15

    def wide_step(self, seed):
        return self._design(np.random.default_rng(seed))[2]

    def lifetime(self, seed):
        """A level, a service temperature, and the true time to that level."""
        on_master = 10 ** np.mean(SHAPES[self.shape][2]) * 10
        return SHAPES[self.shape][0](np.array([on_master]))[0][0], self.celsius(-1.5), on_master * 10**1.5

    def __str__(self):
        return (
            f"gap at the {self.where}".replace("at the middle", "in the middle")
            + f" | {self.shape}, 5 × {self.points}, {self.noise:.0%}"
        )


# Each way to age: y(t) and its scale, and a level that counts as failure.
AGEING = {
    "decay": (lambda t: 20 * (0.15 + 0.85 * np.exp(-((t / 3000) ** 0.8))), "log", 10),
    "drift": (lambda t: -1.4 * (1 - np.exp(-t / 8000)), "linear", -0.5),
    "power law": (lambda t: 0.02 * t**0.45, "log", 1),
}


@dataclass(frozen=True)
class Specimens:
    """Four temperatures, whose specimens differ by 5–15% in level and 25% in rate.

    Without a `count` of specimens the test is destructive: each gives one point.
    Those that are tested together then share an error of `batch`.
    """

    shape: str
    count: int | None
    points: int
    noise: float = 0.02
    batch: float = 0.0
    vertical = False
    temperatures = (90, 105, 120, 135)
    energy = 80e3

    def log10_a(self, celsius):
        return arrhenius(celsius, self.energy) - arrhenius(self.temperatures[0], self.energy)

    def draw(self, seed):
        """As `Family.draw`."""
        random, (shape, scale, _) = np.random.default_rng(seed), AGEING[self.shape]
        level, tables = random.uniform(0.05, 0.15), []
        for celsius in self.temperatures:
            times = np.geomspace(30, 3000, self.points // self.count if self.count else 5)
            t = np.resize(times, self.points)
            specimen = np.arange(self.points) // (len(times) if self.count else 1)
            rate, gain = np.exp([[0.25], [level]] * random.standard_normal((2, specimen.max() + 1)))[
                :, specimen
            ]
            y = gain * shape(t * rate * 10 ** self.log10_a(celsius))
            error = self.noise * random.standard_normal(len(t))
            if self.batch:
                error += np.resize(self.batch * random.standard_normal(len(times)), len(t))
            y = y * np.exp(error) if scale == "log" else y + error
            tables.append(pd.DataFrame({"T (°C)": celsius, "specimen": specimen, "t (h)": t, "y": y}))
        curves = mc.Curves.from_frame(
            pd.concat(tables), "T (°C)", "t (h)", "y", y_scale=scale, specimen="specimen"
        )
        log_a = self.log10_a(self.temperatures)
        return curves, np.array([log_a, 0 * log_a]), 0 * log_a

    def lifetime(self, seed):
        """As `Gap.lifetime`."""
        shape, _, level = AGEING[self.shape]
        return level, 50, brentq(lambda t: shape(t) - level, 1, 1e6) / 10 ** self.log10_a(50)

    def __str__(self):
        kind = f"{self.count} specimens" if self.count else "a specimen for each point"
        kind += f", in batches that share {self.batch:.0%}" * bool(self.batch)
        return f"{kind} | {self.shape}, 4 × {self.points}, {self.noise:.0%}"


GAPS = [
    Gap(shape, where, noise, points)
    for shape, noise, points in [("glass", 0.02, 6), ("creep", 0.02, 12), ("melt", 0.03, 15)]
    for where in ("middle", "end")
]
SPECIMENS = [
    Specimens("decay", 2, 10),
    Specimens("decay", 4, 60),
    Specimens("decay", 12, 300),
    Specimens("drift", 3, 30),
    Specimens("drift", 10, 240),
    Specimens("power law", 2, 200),
    Specimens("power law", 6, 48),
    Specimens("decay", None, 25),
    Specimens("decay", None, 200),
    Specimens("decay", None, 50, batch=0.05),
]
