"""Writes the generated files that the tutorials read."""

from pathlib import Path

import numpy as np
import pandas as pd

import mcwidgets as mc

FOLDER = Path(__file__).parents[1] / "examples"


def dma() -> pd.DataFrame:
    """A filled rubber in tension, through its glass transition. At 0 °C, C1 = 9 and C2 = 90 K."""
    random = np.random.default_rng(1)
    times = 10.0 ** np.arange(-12, 6.1, 0.5)
    weights = 450 / ((times / 1e-5) ** -0.2 + (times / 1e-5) ** 0.5)
    frequency = np.round(np.logspace(-1, 2, 13), 3)
    sweeps = []
    for temperature in (-35, -28, -20, -10, 0, 10, 25, 40):
        actual = temperature + random.normal(0, 0.1)
        product = 2j * np.pi * frequency[:, None] * times * 10 ** (-9 * actual / (90 + actual))
        modulus = 15 + (weights * product / (1 + product)).sum(axis=1)
        storage, loss = random.normal(1, 0.01, (2, len(frequency))) * [modulus.real, modulus.imag]
        columns = {"Frequency (Hz)": frequency, "E' (MPa)": storage, "E'' (MPa)": loss}
        sweeps.append(pd.DataFrame({"Temperature (°C)": temperature} | columns))
    return pd.concat(sweeps)


def seals() -> pd.DataFrame:
    curves = mc.datasets.oven_aging().curves
    names = {"state": "Oven (°C)", "specimen": "Specimen", "x": "Time (h)", "y": "Force (N)"}
    return curves.to_frame().assign(specimen=curves.specimens.index + 1)[list(names)].rename(columns=names)


def binders() -> pd.DataFrame:
    """Christensen–Anderson curves that grow slower and broader with the hours of ageing."""
    random, omega, sweeps = np.random.default_rng(0), np.round(np.logspace(-1, 2, 10), 3), []
    for hours in (0, 20, 40, 60):
        crossover, index = 1000 * 10 ** (-hours / 30), 1.5 + hours / 100
        for temperature in (0, 10, 20, 30, 40, 50):
            reduced = omega * 10 ** (-15 * (temperature - 30) / (90 + temperature))
            ratio = (crossover / reduced) ** (np.log10(2) / index)
            size = 1e9 * (1 + ratio) ** (-index / np.log10(2))
            modulus = size * np.exp(0.5j * np.pi * ratio / (1 + ratio))
            storage, loss = random.normal(1, 0.01, (2, len(omega))) * [modulus.real, modulus.imag]
            columns = {"T (°C)": temperature, "ω (rad/s)": omega, "G' (Pa)": storage, "G'' (Pa)": loss}
            sweeps.append(pd.DataFrame({"Ageing (h)": hours} | columns))
    return pd.concat(sweeps)


def write() -> None:
    for make in (dma, seals, binders):
        make().to_csv(FOLDER / f"{make.__name__}.csv", index=False, float_format="%.4g")
