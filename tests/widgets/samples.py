"""Generated curves whose channels shift each in their own way."""

import numpy as np

import mcwidgets as mc

X = np.logspace(-1, 2, 20)
STATES, LOG_A = [20, 30, 40, 50], np.array([0, -0.7, -1.3, -1.8])
_NOISE = np.exp(0.005 * np.random.default_rng(0).standard_normal((4, len(X), 2)))


def modulus_and_phase(log_b=(0, 0, 0, 0)):
    """|G*| of a melt, and its phase angle on a linear scale."""
    moduli = [1e5 * (1j * x / (1 + 1j * x)) ** 0.8 + 1e3 * (1j * x) ** 0.3 for x in np.outer(10**LOG_A, X)]
    ys = [
        np.column_stack([abs(g) / 10**b, np.angle(g, deg=True)]) for g, b in zip(moduli, log_b, strict=True)
    ]
    names = {"state": "T (°C)", "x": "ω (rad/s)", "y": ["|G*| (Pa)", "δ (°)"], "y_scale": {"δ": "linear"}}
    return mc.Curves.from_arrays(STATES, [X] * 4, ys * _NOISE, **names)


def viscosity():
    """A shear-thinning liquid."""
    ys = [1e3 * a / (1 + a * X) ** 0.6 for a in 10**LOG_A] * _NOISE[..., 0]
    return mc.Curves.from_arrays(STATES, [X] * 4, ys, state="T (°C)", x="shear rate (1/s)", y="η (Pa·s)")
