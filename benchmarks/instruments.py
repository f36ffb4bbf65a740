"""Families of generated temperature sweeps, with the errors that real instruments add."""

from dataclasses import dataclass

import numpy as np

import mcwidgets as mc

ERRORS = ("drift", "gain", "phase", "torque", "thermostat")
NOISE = 0.01
OMEGA = np.logspace(-1, 2, 16)


def _spectrum(decades, slope):
    times = 10.0 ** np.arange(*decades, 0.5)
    return times, times**-slope


def _melt():
    """A plateau from broadly spaced modes, under Rouse modes."""
    (slow, plateau), (fast, rouse) = _spectrum((-3, 0.6), -0.22), _spectrum((-8, -3.4), 0.65)
    return np.append(slow, fast), np.append(plateau, 0.0015 * rouse), 0.0


def _rubber():
    times, weights = _spectrum((-9, 3.1), 0.55)
    return times, 0.003 * weights / (1 + 1e-7 / times), 1.0


def _glass():
    """From the glassy plateau, with its faint fast modes, down through the transition."""
    times = 10.0 ** np.arange(-14, 2.1, 0.5)
    return times, 1 / ((times / 1e-5) ** -0.13 + (times / 1e-5) ** 0.6), 0.01


# Each material: relaxation times, their moduli and the equilibrium modulus; temperatures; WLF at the last.
MATERIALS = {
    "melt": (_melt(), [-30, -20, -10, 0, 10, 25, 40, 60], (4.0, 190.0)),
    "rubber": (_rubber(), [-40, -30, -20, -10, 0, 10, 25, 40], (4.2, 140.0)),
    "glass": (_glass(), [60, 66, 72, 78, 84, 90, 97, 105, 115, 125], (7.0, 115.0)),
}


def moduli(material, omega):
    (times, weights, equilibrium), _, _ = MATERIALS[material]
    product = 1j * omega[:, None] * times
    return 1e5 * (equilibrium + (weights * product / (1 + product)).sum(axis=1))


@dataclass(frozen=True)
class Sweeps:
    """G′ and G″ with 1% of noise, and `errors` of the sizes that are usual, drawn anew for each seed.

    With a `size`, the errors have that one instead. "heavy tails" draws the noise from Student's t.
    """

    material: str
    errors: tuple[str, ...] = ()
    size: float | None = None
    vertical = False  # the true b is not compared

    def log10_a(self, temperature):
        _, temperatures, (c1, c2) = MATERIALS[self.material]
        above = np.asarray(temperature) - temperatures[-1]
        return -c1 * above / (c2 + above)

    def draw(self, seed):
        """As `Family.draw`."""
        random, temperatures = np.random.default_rng(seed), np.array(MATERIALS[self.material][1], float)
        usual = {
            "drift": (0.0015, 0.0035),  # per K
            "gain": (0.01, 0.02),
            "phase": (0.003, 0.003),  # rad
            "torque": (0.01, 0.1),  # of the smallest modulus
            "thermostat": (0.1, 0.2),  # K
        }
        size = {name: random.uniform(*usual[name]) * (name in self.errors) for name in ERRORS}
        size |= dict.fromkeys(self.errors, self.size) if self.size else {}
        actual = temperatures + size["thermostat"] * random.standard_normal(len(temperatures))
        level = size["drift"] * (temperatures - temperatures[0])
        level += size["gain"] * random.standard_normal(len(temperatures))
        clean = np.array([moduli(self.material, OMEGA * 10**shift) for shift in self.log10_a(actual)])
        turned = clean * np.exp(level[:, None] + 1j * size["phase"] * random.standard_normal(clean.shape))
        ys = np.stack([turned.real, turned.imag], axis=-1)
        heavy = "heavy tails" in self.errors
        ys *= np.exp(NOISE * (random.standard_t(3, ys.shape) if heavy else random.standard_normal(ys.shape)))
        ys += size["torque"] * np.abs(clean).min() * random.standard_normal(ys.shape)
        names = {"state": "T (°C)", "x": "ω (rad/s)", "y": ["G′ (Pa)", "G″ (Pa)"]}
        curves = mc.Curves.from_arrays(temperatures, [OMEGA] * len(ys), ys, **names)
        truth = self.log10_a(temperatures)
        return curves, np.array([truth - truth[0], -level / np.log(10)]), np.zeros(len(truth))

    def __str__(self):
        errors = "all five" if self.errors == ERRORS else ", ".join(self.errors) or "none"
        size = (
            ""
            if self.size is None
            else f" of {self.size:g} K"
            if errors == "thermostat"
            else f" of {self.size:.0%}"
        )
        return f"{self.material} | {errors}{size}"


SWEEPS = [
    Sweeps(material, errors)
    for material in MATERIALS
    for errors in [(), *((name,) for name in ERRORS), ERRORS]
]
# Errors that are larger, or of another shape, than the engine expects.
UNUSUAL = [
    Sweeps(material, (error,), size)
    for material in MATERIALS
    for error, size in [("thermostat", 0.5), ("thermostat", 1.0), ("gain", 0.05), ("heavy tails", None)]
]
