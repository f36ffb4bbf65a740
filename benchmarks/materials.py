"""Generated materials with known spectra, measured in each of the ways that `mc.spectrum` takes."""

from dataclasses import dataclass

import numpy as np

import mcwidgets as mc
from mcwidgets.material.series import Maxwell

TESTS = {
    "storage and loss": ("ω (rad/s)", ["G′ (Pa)", "G″ (Pa)"]),
    "magnitude and phase": ("ω (rad/s)", ["|G*| (Pa)", "δ (°)"]),
    "relaxation": ("t (s)", ["G (Pa)"]),
    "creep": ("t (s)", ["J (1/Pa)"]),
}


def material(solid, random):
    """A wedge of fast modes and a hump of slow ones, the slowest near 1 s."""
    tau = np.geomspace(1e-7, 1, 57) * 10 ** random.uniform(-0.1, 0.1)
    wedge = (tau / 10 ** random.uniform(-4.5, -3)) ** -random.uniform(0.4, 0.7)
    hump = np.exp(-0.5 * (np.log10(tau) / random.uniform(0.5, 2)) ** 2)
    return Maxwell(tau, 1e4 * (wedge + hump), 1e5 * 10 ** random.uniform(-1.3, 0) * solid)


def response(series, test, time):
    """A column for each channel, at these times or at their reciprocals."""
    modulus = series.dynamic(1 / time)
    columns = {
        "storage and loss": [modulus.real, modulus.imag],
        "magnitude and phase": [np.abs(modulus), np.degrees(np.angle(modulus))],
        "relaxation": [series.relaxation(time)],
        "creep": [series.creep(time)],
    }
    return np.column_stack(columns[test])


def measure(series, test, times, noise, random):
    """Curves at 20, 30, … °C. `times` has a row for each: what its x amounts to at 20 °C."""
    ys = np.array([response(series, test, row) for row in times])
    ys *= np.exp(noise * random.standard_normal(ys.shape))
    x_name, y_names = TESTS[test]
    x = times[0] if x_name == "t (s)" else 1 / times[0]
    states = 20.0 + 10 * np.arange(len(times))
    scales = {"y_scale": {"δ (°)": "linear"}} if "δ (°)" in y_names else {}
    return mc.Curves.from_arrays(states, [x] * len(times), ys, state="T (°C)", x=x_name, y=y_names, **scales)


@dataclass(frozen=True)
class Experiment:
    """Six sweeps of three decades from 10⁻⁵ s on, with 2% of noise. `last` is the longest time, in s."""

    test: str
    solid: bool
    last: float = 100.0

    def draw(self, seed):
        """The true series, and the fit of its sweeps."""
        random = np.random.default_rng(seed)
        series = material(self.solid, random)
        # A liquid's relaxation modulus sinks into the noise within a few of its longest times.
        last = min(self.last, 5.0) if self.test == "relaxation" and not self.solid else self.last
        sweep = np.geomspace(1e-5, 1e-2, 19)
        times = np.geomspace(1, last / sweep[-1], 6)[:, None] * sweep
        return series, mc.superpose(measure(series, self.test, times, 0.02, random), progress=False)

    def __str__(self):
        return f"{self.test} | {'solid' if self.solid else 'liquid'}"


EXPERIMENTS = [Experiment(test, solid) for test in TESTS for solid in (True, False)]
