"""Do formulas converge from their own guesses, and do their intervals and the properties' hold the truth?

Prints the tables of docs/validation.md. Each draw has a new material, and an instrument with 1.5% of noise,
a gain of 1% for each sweep, and a thermostat that is off by 0.15 K, none of which the fit is told.
"""

import argparse
import time
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

import mcwidgets as mc
from benchmarks.materials import material
from mcwidgets.analysis.formulas import oscillation as o
from mcwidgets.analysis.formulas.flow import Carreau, CarreauYasuda, Cross, HerschelBulkley
from mcwidgets.analysis.formulas.transient import Findley, StretchedExponential

NOISE, GAIN, THERMOSTAT = 0.015, 0.01, 0.15
STATES, REFERENCE = np.arange(0.0, 70, 10), 30.0
MAGNITUDE = ("f (Hz)", {"|E*| (MPa)": np.abs})
POLAR = ("ω (rad/s)", {"|G*| (Pa)": np.abs, "δ (°)": lambda z: np.angle(z, deg=True)})
PARTS = ("ω (rad/s)", {"G′ (Pa)": np.real, "G″ (Pa)": np.imag})
DIELECTRIC = ("ω (rad/s)", {"ε′": np.real, "ε″": np.imag})
VISCOSITY = ("shear rate (1/s)", {"viscosity (Pa·s)": np.real})
STRESS = ("shear rate (1/s)", {"shear stress (Pa)": np.real})
RELAXATION = ("t (s)", {"relaxation modulus (Pa)": np.real})
CREEP = ("t (s)", {"creep compliance (1/Pa)": np.real})


def log_at(state, per_step):
    return -per_step / 10 * (state - REFERENCE) / (1 + (state - REFERENCE) / 300)


def measure(function, columns, per_step, random):
    """Seven sweeps of three decades, which lie about `per_step` decades apart."""
    (x_name, channels), x, ys = columns, np.geomspace(0.03, 30, 16), []
    for state in STATES:
        shift = 10 ** log_at(state + random.normal(0, THERMOSTAT), per_step)
        y = function(x / shift if x_name == "t (s)" else x * shift) * random.normal(1, GAIN)
        y = y * shift if columns is VISCOSITY else y
        ys.append(np.column_stack([part(y) * random.normal(1, NOISE, len(x)) for part in channels.values()]))
    scales = {"y_scale": {"δ (°)": "linear"}} if columns is POLAR else {}
    curves = mc.Curves.from_arrays(
        STATES, [x] * len(ys), ys, state="T (°C)", x=x_name, y=list(channels), **scales
    )
    return mc.superpose(curves, reference=REFERENCE, progress=False)


@dataclass(frozen=True)
class Case:
    """Each constant is drawn evenly from its range, or for a wide range evenly in its logarithm."""

    model: type
    columns: tuple
    per_step: float
    ranges: dict

    def draw(self, seed):
        random = np.random.default_rng(seed)
        truth = {
            name: np.exp(random.uniform(*np.log([low, high])))
            if 0 < 3 * low < high
            else random.uniform(low, high)
            for name, (low, high) in self.ranges.items()
        }
        return truth, measure(lambda x: self.model()(x, truth), self.columns, self.per_step, random)

    def __str__(self):
        return self.model.title + ", dielectric" * (self.columns is DIELECTRIC)


_SIGMOID = {"delta": (1, 2), "alpha": (2.4, 3.2), "beta": (-1.2, 0), "gamma": (-0.7, -0.45)}
_BINDER = {"Gg": (5e8, 2e9), "omega_c": (3, 300), "R": (1.3, 2.5)}
_PEAK = {"tau": (0.1, 10), "alpha": (0.4, 0.85), "beta": (0.35, 0.85)}
_THINNING = {"eta_0": (100, 1e4), "eta_inf": (0.005, 0.05), "lambda": (0.3, 10)}
_MIX = {"E00": (30, 200), "E0": (2e4, 4e4), "delta": (1.5, 3), "k": (0.15, 0.25), "h": (0.5, 0.7)}
CASES = [
    Case(o.Sigmoid, MAGNITUDE, 1.4, _SIGMOID),
    Case(o.GeneralizedLogistic, MAGNITUDE, 1.4, _SIGMOID | {"lambda": (0.4, 1.2)}),
    Case(o.ChristensenAnderson, POLAR, 1.3, _BINDER),
    Case(o.ChristensenAndersonMarasteanu, PARTS, 1.3, _BINDER | {"m": (0.85, 1)}),
    Case(o.TwoSpringsTwoParabolicOneDashpot, POLAR, 1.4, _MIX | {"beta": (30, 300), "tau": (0.02, 1)}),
    Case(o.HavriliakNegami, PARTS, 1.2, {"Eg": (5e8, 3e9), "Er": (2e6, 2e7)} | _PEAK),
    Case(o.DielectricHavriliakNegami, DIELECTRIC, 0.9, {"eps_inf": (2, 4), "delta_eps": (2, 20)} | _PEAK),
    Case(
        StretchedExponential,
        RELAXATION,
        0.6,
        {"G_inf": (1e4, 1e5), "delta_G": (5e5, 5e6), "tau": (0.3, 3), "beta": (0.3, 0.6)},
    ),
    Case(Findley, CREEP, 0.7, {"D0": (5e-10, 2e-9), "D1": (5e-10, 2e-9), "n": (0.2, 0.45)}),
    Case(Carreau, VISCOSITY, 0.4, _THINNING | {"n": (0.25, 0.6)}),
    Case(CarreauYasuda, VISCOSITY, 0.4, _THINNING | {"n": (0.25, 0.6), "a": (0.7, 2)}),
    Case(Cross, VISCOSITY, 0.4, _THINNING | {"m": (0.55, 0.85)}),
    Case(HerschelBulkley, STRESS, 0.4, {"yield_stress": (5, 50), "K": (10, 40), "n": (0.35, 0.7)}),
]


def study(case, seeds):
    """The shares of fits converged, of constants determined, and of those covered; the longest time."""
    converged, determined, covered, seconds = [], [], [], []
    for seed in seeds:
        truth, fit = case.draw(seed)
        start = time.process_time()
        formula = fit.formula(case.model.name)
        table, _ = formula.parameters.loc[list(truth)], formula.findings
        seconds.append(time.process_time() - start)
        at_best = max(fit.formula(case.model.name, guess=truth).misfit.values())
        is_settled = not any(finding.kind == "convergence" for finding in formula.findings)
        converged.append(is_settled and max(formula.misfit.values()) < 1.02 * at_best)
        known = np.isfinite(table["std"])
        determined += list(known)
        covered += list((np.abs(table["value"] - list(truth.values())) < 1.96 * table["std"])[known])
    return np.mean(converged), np.mean(determined), np.mean(covered), np.max(seconds)


def melt(random):
    series = material(False, random).scaled(10)
    series = type(series)(series.tau * 30, series.modulus, 0.0)
    truth = {
        "zero_shear_viscosity": series.viscosity,
        "steady_state_compliance": series.steady_state_compliance,
    }
    return series.dynamic, 1.2, truth


def glass(random):
    constants = {"Eg": 2e9, "Er": 10 ** random.uniform(6.5, 7.2), "tau": 10 ** random.uniform(-1.5, 0.5)}
    constants |= {"alpha": random.uniform(0.45, 0.7), "beta": random.uniform(0.3, 0.6)}
    return lambda omega: o.HavriliakNegami()(omega, constants), 1.8, {}


def binder(random):
    constants = {"Gg": 1e9, "omega_c": 10 ** random.uniform(2, 3.3), "R": random.uniform(1.3, 2.5)}

    def modulus(omega):
        return o.ChristensenAnderson()(omega, constants)

    z = modulus(np.array([0.005 * 10 ** log_at(15, 1.3)]))[0]
    return modulus, 1.3, {"glover_rowe": z.real**2 / z.imag}


def landmarks(modulus, per_step):
    """The true values of whatever the modulus has, found on a fine grid."""
    omega = np.geomspace(1e-8, 1e8, 32001)
    z = modulus(omega)
    ratio, truth = np.log(z.imag / z.real), {}
    for index in np.flatnonzero(np.diff(np.sign(ratio)))[:1]:
        truth |= {"crossover_frequency": omega[index], "crossover_modulus": z.real[index]}
    for index in np.flatnonzero(np.diff(np.sign(np.diff(ratio))) > 0)[:1]:
        truth["plateau_modulus"] = z.real[index + 1]
    for name, values in (("tan_delta", ratio), ("loss", z.imag)):
        peaks = np.flatnonzero(np.diff(np.sign(np.diff(values))) < 0)
        shift = np.log10(omega[peaks[-1] + 1 if len(peaks) else 0] / (2 * np.pi))
        truth[f"glass_transition_{name}"] = brentq(
            lambda state, s=shift: log_at(state, per_step) - s, -200, 300
        )
    return truth


def property_study(make, seeds):
    """By property, whether each interval that was given holds the truth."""
    covered = defaultdict(list)
    for seed in seeds:
        modulus, per_step, truth = make(random := np.random.default_rng(seed))
        truth |= landmarks(modulus, per_step)
        for name, _, lower, upper, _ in measure(modulus, PARTS, per_step, random).properties().itertuples():
            if name in truth:
                covered[name].append(lower <= truth[name] <= upper)
    return covered


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--only", choices=("formulas", "properties"))
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.draws)
    if options.only != "properties":
        print(
            "| formula | converged | constants determined | covered | longest time (s) |\n"
            + "| --- " * 5
            + "|"
        )
        for case in CASES:
            *shares, seconds = study(case, seeds)
            print(f"| {case} | {' | '.join(f'{one:.0%}' for one in shares)} | {seconds:.2f} |", flush=True)
    if options.only != "formulas":
        print("\n| material | property | given | covered |\n" + "| --- " * 4 + "|")
        for make in (melt, glass, binder):
            for name, held in property_study(make, seeds).items():
                print(
                    f"| {make.__name__} | `{name}` | {len(held) / len(seeds):.0%} | {np.mean(held):.0%} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
