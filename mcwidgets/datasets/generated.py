"""Seeded examples with known shifts. `noise` is a fraction: 0.02 means 2%."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.constants import gas_constant
from scipy.special import exprel

from mcwidgets.curves.units import ZERO_CELSIUS
from mcwidgets.engine.transforms import Background, PowerLawAging

from .example import Example, TrueWLF, generator, measure, true_shifts


def melt(seed: int = 0, noise: float = 0.02) -> Example:
    """Generate G′ and G″ of an entangled melt at seven temperatures, whose shifts follow WLF.

    Parameters
    ----------
    seed
        Draws the noise. The same seed gives the same curves.
    noise
        The standard deviation of ln y, so 0.02 means 2%.

    Returns
    -------
    Example
        Its `parameters` are `C1` and `C2` at 120 °C.

    Examples
    --------
    >>> mc.datasets.melt().parameters
    {'C1': 9.8, 'C2': 70.0}
    """
    temperatures = [120.0, 130.0, 140.0, 155.0, 170.0, 190.0, 210.0]
    law = TrueWLF(C1=9.8, C2=70.0, reference=120.0)
    # Maxwell modes: an entanglement plateau that ends at 2·10⁴ s, and a glassy wedge below 1 s.
    times = np.geomspace(1e-6, 2e4, 62)
    moduli = 0.39 * (4.6e4 * (times / 2e4) ** 0.23 + 2.5e4 * times**-0.67)

    def model(temperature: float, omega: np.ndarray) -> np.ndarray:
        reduced = np.multiply.outer(omega * 10 ** law(temperature), times)
        return np.stack([reduced**2 / (1 + reduced**2) @ moduli, reduced / (1 + reduced**2) @ moduli])

    names: dict[str, Any] = {"state": "T (°C)", "x": "ω (rad/s)", "y": ["G′ (Pa)", "G″ (Pa)"]}
    return Example(
        "Polymer melt (generated)",
        "Storage and loss moduli of an entangled melt at seven temperatures. The shifts follow WLF.",
        measure(model, temperatures, np.geomspace(0.1, 100, 16), noise, seed, x_kind="frequency", **names),
        truth=true_shifts(temperatures, law(temperatures)),
        parameters=law.constants_at(temperatures[0]),
        model=model,
    )


def creep(seed: int = 0, noise: float = 0.02) -> Example:
    """Generate the creep compliance of a polymer at ten temperatures, whose shifts follow WLF.

    The compliance is the recoverable one, from the glass to the rubbery plateau. The hottest curves are
    nearly flat.

    Parameters
    ----------
    seed
        Draws the noise. The same seed gives the same curves.
    noise
        The standard deviation of ln y, so 0.02 means 2%.

    Returns
    -------
    Example
        Its `parameters` are `C1` and `C2` at 98 °C.

    Examples
    --------
    >>> mc.datasets.creep().curves.states
    (98.0, 101.0, 104.0, 107.0, 110.0, 115.0, 122.0, 130.0, 140.0, 150.0)
    """
    temperatures = [98.0, 101.0, 104.0, 107.0, 110.0, 115.0, 122.0, 130.0, 140.0, 150.0]
    law = TrueWLF(C1=12.7, C2=50.0, reference=100.0)

    def model(temperature: float, time: np.ndarray) -> np.ndarray:
        reduced = time / 10 ** law(temperature)
        glass = 8e-10 * (1 + (reduced / 2) ** (1 / 3) / (1 + (reduced / 1e5) ** (1 / 3)))
        return glass + 5e-6 / (1 + (reduced / 6e4) ** -0.85) + 1.1e-5 / (1 + (reduced / 3e9) ** -0.45)

    names: dict[str, Any] = {"state": "T (°C)", "x": "time (s)", "y": "J (1/Pa)"}
    return Example(
        "Polymer creep (generated)",
        "Recoverable creep compliance of a polymer at ten temperatures near its glass transition. "
        "The shifts follow WLF, and the hottest curves are nearly flat.",
        measure(model, temperatures, np.geomspace(1, 3000, 22), noise, seed, x_kind="time", **names),
        truth=true_shifts(temperatures, -law(temperatures)),
        parameters=law.constants_at(temperatures[0]),
        model=model,
    )


def diffusion(seed: int = 0, noise: float = 0.02) -> Example:
    """Generate concentration profiles that spread from a point, at four times and on linear axes.

    Both shifts are needed: a goes as 1/√t, and b as √t.

    Parameters
    ----------
    seed
        Draws the noise. The same seed gives the same curves.
    noise
        The standard deviation as a fraction of each curve's peak, so the tails go negative.

    Returns
    -------
    Example
        Its `parameters` has the `diffusivity`.

    Examples
    --------
    >>> mc.datasets.diffusion().options
    {'vertical': True}
    """
    times, diffusivity = [1.0, 2.0, 4.0, 8.0], 1.0

    def model(time: float, position: np.ndarray) -> np.ndarray:
        return np.exp(-(position**2) / (4 * diffusivity * time)) / np.sqrt(4 * np.pi * diffusivity * time)

    names: dict[str, Any] = {"state": "time (h)", "x": "position (mm)", "y": "concentration (mg/mm)"}
    axes: dict[str, Any] = {"x_kind": "other", "x_scale": "linear", "y_scale": "linear"}
    return Example(
        "Diffusion from a point (generated)",
        "Concentration profiles at four times, on linear axes. "
        "They widen as √t and sink as 1/√t, so both a and b are needed.",
        measure(model, times, np.linspace(-10, 10, 61), noise, seed, **names, **axes),
        options={"vertical": True},
        truth=true_shifts(times, -0.5 * np.log10(times), 0.5 * np.log10(times)),
        parameters={"diffusivity": diffusivity},
        model=model,
    )


def emulsion_like(seed: int = 0, noise: float = 0.01) -> Example:
    """Generate flow curves of a jammed emulsion at seven volume fractions.

    They superpose with both shifts, once a background viscosity is subtracted.

    Parameters
    ----------
    seed
        Draws the noise. The same seed gives the same curves.
    noise
        The standard deviation of ln y, so 0.02 means 2%.

    Returns
    -------
    Example
        Its `parameters` has that viscosity, as `background`.

    Examples
    --------
    >>> mc.datasets.emulsion_like().parameters
    {'background': 0.04}
    """
    fractions, viscosity = [0.68, 0.70, 0.72, 0.74, 0.76, 0.78, 0.80], 0.04

    def yield_stress(fraction: Any) -> np.ndarray:
        return 800 * (np.asarray(fraction) - 0.6) ** 2

    def critical_rate(fraction: Any) -> np.ndarray:
        return 50 * (np.asarray(fraction) - 0.6) ** 0.9

    def model(fraction: float, rate: np.ndarray) -> np.ndarray:
        return yield_stress(fraction) * (1 + np.sqrt(rate / critical_rate(fraction))) + viscosity * rate

    names: dict[str, Any] = {"state": "volume fraction", "x": "shear rate (1/s)", "y": "stress (Pa)"}
    return Example(
        "Jammed emulsion (generated)",
        "Flow curves at seven volume fractions. They superpose once a background viscosity is subtracted.",
        measure(model, fractions, np.geomspace(1e-3, 1e3, 31), noise, seed, x_kind="rate", **names),
        options={"vertical": True, "transforms": [Background(bounds=(0, 0.1))]},
        truth=true_shifts(fractions, -np.log10(critical_rate(fractions)), -np.log10(yield_stress(fractions))),
        parameters={"background": viscosity},
        model=model,
    )


def aging(seed: int = 0, noise: float = 0.01) -> Example:
    """Generate the stress relaxation of a soft glass after five waiting times.

    Its relaxation time grows as a power of its age, so the curves superpose with b and an aging exponent.

    Parameters
    ----------
    seed
        Draws the noise. The same seed gives the same curves.
    noise
        The standard deviation of ln y, so 0.02 means 2%.

    Returns
    -------
    Example
        Its `parameters` has the exponent, `mu`.

    Examples
    --------
    >>> mc.datasets.aging().parameters
    {'mu': 1.15}
    """
    waits, mu = [600.0, 1200.0, 1800.0, 2400.0, 3600.0], 1.15

    def modulus(wait: Any) -> np.ndarray:
        return 300 * (np.asarray(wait) / waits[0]) ** 0.2

    def model(wait: float, time: np.ndarray) -> np.ndarray:
        growth = np.log1p(time / wait)
        effective = (wait / waits[0]) ** (1 - mu) * growth * exprel((1 - mu) * growth)
        return modulus(wait) * np.exp(-((effective / 0.7) ** 0.6))

    names: dict[str, Any] = {"state": "wait time (s)", "x": "time (s)", "y": "G (Pa)"}
    return Example(
        "Aging soft glass (generated)",
        "Stress relaxation after five waiting times. The curves superpose in an effective time, "
        "which the aging exponent μ sets.",
        measure(model, waits, np.geomspace(2, 2000, 28), noise, seed, x_kind="time", **names),
        options={"horizontal": False, "vertical": True, "transforms": [PowerLawAging()]},
        truth=true_shifts(waits, log10_b=-np.log10(modulus(waits))),
        parameters={"mu": mu},
        model=model,
    )


def oven_aging(seed: int = 0, noise: float = 0.1) -> Example:
    """Generate the sealing force of five rubber specimens in each of four ovens.

    The shifts follow Arrhenius, so it suits a lifetime.

    Parameters
    ----------
    seed
        Draws the noise. The same seed gives the same curves.
    noise
        The scatter as a fraction. Most is between specimens: by default, 7% in level and 20% in rate.

    Returns
    -------
    Example
        Its `parameters` has the activation energy `Ea`, in kJ/mol.

    Examples
    --------
    >>> mc.datasets.oven_aging().parameters
    {'Ea': 85.0}
    """
    temperatures, specimens, energy = [85.0, 100.0, 115.0, 130.0], 5, 85.0

    def log10_rate(temperature: Any) -> np.ndarray:
        kelvin = np.asarray(temperature) + ZERO_CELSIUS
        return (
            energy * 1000 / (gas_constant * np.log(10)) * (1 / (temperatures[0] + ZERO_CELSIUS) - 1 / kelvin)
        )

    def model(temperature: float, hours: np.ndarray) -> np.ndarray:
        return 12 + 88 * np.exp(-((hours * 10 ** log10_rate(temperature) / 9000) ** 0.75))

    draws = iter(generator(seed).standard_normal((len(temperatures) * specimens, 2)))

    def next_specimen(temperature: float, hours: np.ndarray) -> np.ndarray:
        level, rate = np.exp(noise * next(draws) * [0.7, 2])
        return level * model(temperature, rate * hours)

    names: dict[str, Any] = {"state": "T (°C)", "x": "time (h)", "y": "sealing force (N)"}
    states = np.repeat(temperatures, specimens).tolist()
    return Example(
        "Oven aging of a seal (generated)",
        "The sealing force of five specimens in each of four ovens. The specimens differ in level and rate, "
        "and the shifts follow Arrhenius.",
        measure(
            next_specimen,
            states,
            np.geomspace(24, 4000, 12),
            noise,
            seed + 1,
            share=0.2,
            **names,
            x_kind="time",
        ),
        truth=true_shifts(temperatures, log10_rate(temperatures)),
        parameters={"Ea": energy},
        model=model,
    )


def gel(seed: int = 0, noise: float = 0.01) -> Example:
    """Generate the displacement of tracers at twelve cure times, through a gel point.

    There is a master curve on each side of the gel point, with both shifts, so give the curves to
    `find_transition`.

    Parameters
    ----------
    seed
        Draws the noise. The same seed gives the same curves.
    noise
        The standard deviation of ln y, so 0.02 means 2%.

    Returns
    -------
    Example
        Its `parameters` are `gel_point` and `exponent`. Its `truth` has a column `branch`, and each shift is
        relative to the first state of its branch.

    Examples
    --------
    >>> mc.datasets.gel().parameters
    {'gel_point': 65.0, 'exponent': 0.55}
    """
    cure_times, gel_point, exponent = np.arange(10.0, 121.0, 10.0), 65.0, 0.55

    def longest_time(cure_time: Any) -> np.ndarray:
        return 0.08 * (abs(np.asarray(cure_time) - gel_point) / gel_point) ** -1.5

    def model(cure_time: float, lag: np.ndarray) -> np.ndarray:
        reduced = lag / longest_time(cure_time)
        sol, solid = (1 + reduced) ** (1 - exponent), (1 + reduced) ** -exponent
        return 0.05 * lag**exponent * (sol if cure_time < gel_point else solid)

    def branch(name: str, states: np.ndarray) -> pd.DataFrame:
        log10_a = -np.log10(longest_time(states))
        return true_shifts(list(states), log10_a, exponent * log10_a).assign(branch=name)

    before, after = cure_times[cure_times < gel_point], cure_times[cure_times > gel_point]
    names: dict[str, Any] = {"state": "cure time (min)", "x": "lag time (s)", "y": "MSD (µm²)"}
    return Example(
        "Curing gel (generated)",
        "Mean squared displacement of tracers at twelve cure times. The curves before the gel point form "
        "one master curve and those after it another.",
        measure(model, list(cure_times), np.geomspace(0.02, 10, 28), noise, seed, x_kind="time", **names),
        options={"vertical": True},
        truth=pd.concat([branch("before", before), branch("after", after)], ignore_index=True),
        parameters={"gel_point": gel_point, "exponent": exponent},
        model=model,
    )
