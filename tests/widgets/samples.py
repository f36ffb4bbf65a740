"""Generated curves for the panels. A page's kernel runs this file too."""

import numpy as np
import pandas as pd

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


def glass_former(count=22):
    """Storage and loss moduli from 0 °C in steps of 5 K: WLF (C1 = 9, C2 = 60 K at 50 °C) from 50 °C up."""
    states, omega, times = 5.0 * np.arange(count), np.logspace(-1, 2, 16), np.logspace(-13, 8, 43)
    log_a = np.where(states >= 50, -9 * (states - 50) / (10 + states), 0.08 * (50 - states))
    reduced = np.multiply.outer(np.outer(10**log_a, omega), times)
    weights = 1e6 * times**-0.4 * (1.3 + np.sin(np.log10(times))) / (1 + reduced**2)
    exact = np.stack([(weights * reduced**2).sum(axis=-1), (weights * reduced).sum(axis=-1)], axis=-1)
    ys = exact * np.exp(0.01 * np.random.default_rng(0).standard_normal(exact.shape))
    names = {"state": "T (°C)", "x": "ω (rad/s)", "y": ["G′ (Pa)", "G″ (Pa)"]}
    return mc.Curves.from_arrays(states, [omega] * count, ys, **names)


def ageing():
    """Strength against time: three specimens at each temperature, with Ea = 80 kJ/mol."""
    random, hours, rows = np.random.default_rng(0), np.geomspace(10, 3000, 12), []
    for state in (80, 95, 110, 125):
        for specimen in "ABC":
            strength = _strength(hours * np.exp(random.normal(0, 0.05)), state) * random.normal(1, 0.005, 12)
            rows += [(state, specimen, *point) for point in zip(hours, strength, strict=True)]
    frame = pd.DataFrame(rows, columns=["T (°C)", "specimen", "time (h)", "strength (%)"])
    return mc.Curves.from_frame(
        frame, "T (°C)", "time (h)", "strength (%)", specimen="specimen", y_scale="linear"
    )


def hours_to_half_strength(state):
    return 500 * np.exp(80e3 / 8.314 * (1 / (state + 273.15) - 1 / 383.15))


def _strength(hours, state):
    return 100 / (1 + (hours / hours_to_half_strength(state)) ** 0.7)


def with_a_gap():
    """A smooth curve seen through five windows. The third and the fourth are 0.3 decade apart."""
    x, log_a = np.logspace(0, 2, 12), np.array([0, 1, 2, 4.3, 5.3])
    ys = 1 + 1e3 / (1 + (np.outer(10**log_a, x) / 1e3) ** -0.5)
    ys *= np.exp(0.005 * np.random.default_rng(0).standard_normal(ys.shape))
    return mc.Curves.from_arrays([0, 10, 20, 40, 50], [x] * 5, ys, state="T (°C)", x="time (s)", y="J (1/Pa)")


def with_a_flat_start():
    """The first curve lies on a plateau, far from the others."""
    ys = [1 + (X * 10**log_a / 3) ** 0.7 for log_a in (-9, 0, 0.7, 1.3)] * _NOISE[..., 0]
    return mc.Curves.from_arrays(STATES, [X] * 4, ys, state="T (°C)", x="time (s)", y="J (1/Pa)")


def vaguely_named():
    """`glass_former`'s hottest curves, under headings that tell nothing but two units."""
    frame = glass_former(14).to_frame().query("state >= 50")
    wide = frame.pivot_table(index=["state", "x"], columns="channel", values="y").reset_index()
    return wide.set_axis(["Oven", "w (rad/s)", "One (Pa)", "Two (Pa)"], axis=1)


def vague_curves():
    return mc.Curves.from_frame(vaguely_named(), "Oven", "w (rad/s)", ["One (Pa)", "Two (Pa)"])


def _sweeps(function, log_a, noise, y="G′ (Pa)", state="T (°C)"):
    """`function(reduced x, state)` at the states 0, 10, 20, ..."""
    states = 10.0 * np.arange(len(log_a))
    ys = np.array([function(X * 10.0**shift, at) for shift, at in zip(log_a, states, strict=True)])
    ys *= np.exp(noise * np.random.default_rng(0).standard_normal(ys.shape))
    return mc.Curves.from_arrays(states, [X] * len(states), ys, state=state, x="ω (rad/s)", y=y)


def with_a_resonance():
    """Toward the highest measured frequency, the loss modulus reads up to 50% too high."""

    def moduli(x, _):
        return np.column_stack([x**1.5 / (1 + x**1.3), x**0.8 / (1 + x**0.9) * (1 + 0.5 * (X / 100) ** 2)])

    return _sweeps(moduli, 1.5 - 0.5 * np.arange(8), 0.005, ["G′ (Pa)", "G″ (Pa)"])


def from_an_unnamed_oven():
    """The shifts scatter about a line, and nothing says that the states are temperatures."""
    log_a = -0.4 * np.arange(8) + 0.02 * (-1) ** np.arange(8)
    return _sweeps(lambda x, _: 1 + (x * 10) ** 0.7, log_a, 0.002, state="Oven")


def rubber():
    """It ends on a plateau that rises with the absolute temperature."""
    return _sweeps(lambda x, at: 4e3 * (at + 273.15) * (1 + (x / 3) ** 0.4), -1.0 * np.arange(8), 0.002)


def with_two_swapped():
    return _sweeps(lambda x, _: 1 + (x / 3) ** 0.7, [0, -0.4, -1.2, -0.8, -1.6, -2], 0.005)


def with_an_island():
    """The curve at 30 °C overlaps with neither neighbour. log a is 17 at 40 °C."""
    return _sweeps(lambda x, _: 1 + (x / 3) ** 0.7, [0, 0.7, 1.3, 9, 17, 17.6], 0.005)
