"""Families of generated curves with known shifts, for the calibration study."""

from dataclasses import dataclass

import numpy as np

import mcwidgets as mc


def _modes(x, times, weights):
    product = x[:, None] * times
    return [(weights * product**power / (1 + product**2)).sum(axis=1) for power in (2, 1)]


def _peak(x):
    return [-np.imag(1 / (1 + (1j * x) ** 0.8) ** 0.5)]


# Each shape: y(x) for every channel, the kind of x, and the decades that the master curve spans.
SHAPES = {
    "melt": (lambda x: _modes(x, np.logspace(0, -5, 11), np.logspace(0, 1.2, 11)), "frequency", (-2, 4)),
    "glass": (lambda x: [10 ** (3 / (1 + x**-0.3))], "frequency", (-4, 4)),
    "creep": (lambda x: [1 + 3 * x**0.3 + x / 30], "time", (-3, 4)),
    "relaxation": (lambda x: [np.exp(-(x**0.35)) + 0.003], "time", (-3, 3)),
    "loss peak": (_peak, "frequency", (-3, 3)),
    "flow": (lambda x: [(1 + x**2) ** -0.35], "rate", (-2, 2.5)),
    "wavy": (lambda x: [x**0.5 * np.exp(0.5 * np.sin(np.log(x)))], "time", (-4, 4)),
}


@dataclass(frozen=True)
class Family:
    """`noise` is the least and greatest of the curves' noise levels; `decades` is one curve's width."""

    shape: str
    curves: int
    noise: tuple[float, float]
    vertical: bool = False
    points: int = 20
    decades: float = 3.0

    def draw(self, seed):
        """Curves, their true (log10 a, log10 b), and the σ of log10 a if the master curve were known."""
        random = np.random.default_rng(seed)
        shape, kind, (low, high) = SHAPES[self.shape]
        steps = random.uniform(0.6, 1.4, self.curves - 1)
        log_a = np.append(0, np.cumsum(steps)) / steps.sum() * (high - low - self.decades)
        log_b = np.append(0, np.cumsum(random.normal(0.03, 0.05, self.curves - 1))) * self.vertical
        levels = np.exp(random.uniform(*np.log(self.noise), self.curves))
        x = np.logspace(low, low + self.decades, self.points)
        ys, best_std = [], []
        for a, b, level in zip(10**log_a, 10**log_b, levels, strict=True):
            clean = np.array(shape(a * x))
            ys.append((clean / b * np.exp(level * random.standard_normal(clean.shape))).T)
            slope = np.log(np.array(shape(a * x * 1.001)) / clean) / np.log(1.001)
            best_std.append(level / np.linalg.norm(slope - self.vertical * slope.mean()) / np.log(10))
        curves = mc.Curves.from_arrays(np.arange(self.curves), [x] * self.curves, ys, x_kind=kind)
        return curves, np.array([log_a, log_b]), np.array(best_std)

    def __str__(self):
        noise = "–".join(dict.fromkeys(f"{100 * level:g}" for level in self.noise))
        shifts = "a, b" if self.vertical else "a"
        return f"{self.shape} | {SHAPES[self.shape][1]} | {self.curves} × {self.points} | {noise}% | {shifts}"


FAMILIES = [
    Family("melt", 8, (0.02, 0.02)),
    Family("melt", 4, (0.1, 0.1)),
    Family("melt", 12, (0.01, 0.06), vertical=True),
    Family("glass", 8, (0.05, 0.05)),
    Family("glass", 20, (0.01, 0.1), points=12),
    Family("glass", 6, (0.01, 0.01), vertical=True, decades=4),
    Family("creep", 6, (0.01, 0.01)),
    Family("creep", 10, (0.1, 0.1)),
    Family("creep", 6, (0.02, 0.02), vertical=True, decades=4),
    Family("relaxation", 5, (0.01, 0.08)),
    Family("relaxation", 8, (0.03, 0.03), vertical=True),
    Family("loss peak", 6, (0.05, 0.05), points=10),
    Family("loss peak", 4, (0.02, 0.02), vertical=True, decades=4),
    Family("flow", 4, (0.03, 0.03)),
    Family("flow", 20, (0.05, 0.05), vertical=True),
    Family("wavy", 10, (0.02, 0.1), points=30),
]
