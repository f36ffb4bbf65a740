"""Formulas against frequency."""

import math
from typing import ClassVar

import numpy as np

from mcwidgets.analysis.traces import Trace, complex_pair, of_kind, recombined
from mcwidgets.curves import Curves
from mcwidgets.curves.factors import radians_per_second
from mcwidgets.curves.kinds.table import ANGLE, MAGNITUDE
from mcwidgets.curves.meaning import assumption_on_parts, with_complex_parts
from mcwidgets.curves.typed import as_number

from .model import Constant, Constants, Data, Model, exponent, floor, positive, x_at

_DECADES = "log10 {y}"
_STIFFEST_BINDER = "3 GPa"


class OfModulus(Model):
    """Fitted to the `parts` of a complex modulus, or with None to its channels as they were measured."""

    needs = "a storage or complex modulus against frequency"
    of_the_reference: ClassVar[tuple[str, ...]] = ("tau",)
    parts: ClassVar[tuple[str, ...] | None] = None
    per_radian: ClassVar[float] = 1.0
    lone_kinds: ClassVar[tuple[str, ...]] = ("complex modulus", "storage modulus")
    pair_kinds: ClassVar[tuple[str, str] | None] = None

    def suits(self, curves: Curves) -> bool:
        kinds = {y.kind for y in with_complex_parts(curves.channel_quantities)}
        return curves.x_kind == "frequency" and bool(kinds & set(self.lone_kinds))

    def data(self, curves: Curves, traces: list[Trace]) -> Data:
        pair = complex_pair(traces, self.pair_kinds)
        guesses = assumption_on_parts({trace.name: trace.quantity for trace in pair})
        if pair and self.parts:
            pair = recombined(pair, self.parts, curves.deformation)
        x_factor = self.per_radian * radians_per_second(curves.x_quantity, guesses)
        return Data(pair or [*filter(None, [of_kind(traces, *self.lone_kinds)])], x_factor, guesses)


class Sigmoid(OfModulus):
    name = "sigmoid"
    title = "Sigmoid"
    equation = "log10 |E*| = delta + alpha / (1 + exp(beta + gamma log10 f)), with f in Hz"
    constants = {
        "delta": Constant(_DECADES, loosest=1.0),
        "alpha": Constant(low=0.0, loosest=1.0),
        "beta": Constant(loosest=2.0),
        "gamma": Constant(high=0.0, loosest=0.5),
    }
    derived_units = {"delta+alpha": _DECADES}
    parts = (MAGNITUDE,)
    per_radian = 1 / math.tau
    of_the_reference = ("beta",)

    def __call__(self, x: np.ndarray, c: Constants) -> np.ndarray:
        growth, skew = np.exp(c["beta"] + c["gamma"] * np.log10(x)), c.get("lambda", 1.0)
        return 10 ** (c["delta"] + c["alpha"] / (1 + skew * growth) ** (1 / skew))

    def guess(self, x: np.ndarray, y: np.ndarray) -> dict[str, float]:
        level = np.log10(y)
        delta, alpha = level.min() - 0.2 * np.ptp(level), 1.3 * np.ptp(level)
        gamma, beta = np.polyfit(np.log10(x), np.log(alpha / (level - delta) - 1), 1)
        return {"delta": delta, "alpha": alpha, "beta": beta, "gamma": gamma}

    def derived(self, c: Constants) -> dict[str, float]:
        return {"delta+alpha": c["delta"] + c["alpha"]}


class GeneralizedLogistic(Sigmoid):
    name = "generalized-logistic"
    aliases = ("richards", "generalised-logistic")
    title = "Generalized logistic"
    equation = "log10 |E*| = delta + alpha / (1 + lambda exp(beta + gamma log10 f))^(1/lambda), with f in Hz"
    constants = Sigmoid.constants | {"lambda": Constant(low=1e-3, loosest=1.0)}

    def guess(self, x: np.ndarray, y: np.ndarray) -> dict[str, float]:
        return super().guess(x, y) | {"lambda": 1.0}


class ChristensenAnderson(OfModulus):
    name = "christensen-anderson"
    aliases = ("ca",)
    title = "Christensen–Anderson"
    equation = "|G*| = Gg (1 + (omega_c/ω)^k)^(−1/k) and δ = 90° / (1 + (ω/omega_c)^k), with k = log10(2)/R"
    needs = "a complex modulus against frequency, or a storage modulus with its loss or phase"
    constants = {"Gg": positive("{y}"), "omega_c": positive("rad/s"), "R": positive()}
    derived_units = {"k": ""}
    parts = (MAGNITUDE, ANGLE)
    of_the_reference = ("omega_c",)

    def __call__(self, x: np.ndarray, c: Constants) -> np.ndarray:
        m, k = c.get("m", 1.0), self.derived(c)["k"]
        slowness = (c["omega_c"] / x) ** k
        return c["Gg"] * (1 + slowness) ** (-m / k) * np.exp(0.5j * np.pi * m * slowness / (1 + slowness))

    def suits(self, curves: Curves) -> bool:
        is_storage_alone = [y.kind for y in curves.channel_quantities] == ["storage modulus"]
        return super().suits(curves) and not is_storage_alone

    def guess(self, x: np.ndarray, y: np.ndarray) -> dict[str, float]:
        glassy = 10 * y.max()
        return {"Gg": glassy, "omega_c": x_at(np.log(glassy / 100), x, np.log(y)), "R": 2.0}

    def derived(self, c: Constants) -> dict[str, float]:
        return {"k": c.get("m", 1.0) * math.log10(2) / c["R"]}

    def advice(self, c: Constants, unit: str) -> str:
        limit = as_number(_STIFFEST_BINDER, unit) if unit else None
        is_beyond = limit is not None and c["Gg"] > limit
        return (
            "If this is a binder, Gg is too high for one, and so is R. It is usual to lock Gg at 1 GPa."
            * is_beyond
        )


class ChristensenAndersonMarasteanu(ChristensenAnderson):
    name = "christensen-anderson-marasteanu"
    aliases = ("cam",)
    title = "Christensen–Anderson–Marasteanu"
    equation = (
        "|G*| = Gg (1 + (omega_c/ω)^k)^(−m/k) and δ = 90° m / (1 + (ω/omega_c)^k), with k = m log10(2)/R"
    )
    constants = ChristensenAnderson.constants | {"m": exponent(high=2.0)}

    def guess(self, x: np.ndarray, y: np.ndarray) -> dict[str, float]:
        return super().guess(x, y) | {"m": 1.0}


class TwoSpringsTwoParabolicOneDashpot(OfModulus):
    name = "2s2p1d"
    title = "2S2P1D"
    equation = "E* = E00 + (E0 − E00) / (1 + delta z^−k + z^−h + 1/(beta z)), with z = i ω tau"
    constants = {
        "E00": floor(),
        "E0": positive("{y}"),
        "delta": positive(),
        "k": exponent(),
        "h": exponent(),
        "beta": positive(),
        "tau": positive("s"),
    }

    def __call__(self, x: np.ndarray, c: Constants) -> np.ndarray:
        z = 1j * x * c["tau"]
        yielding = 1 + c["delta"] * z ** -c["k"] + z ** -c["h"] + 1 / (c["beta"] * z)
        return c["E00"] + (c["E0"] - c["E00"]) / yielding

    def guess(self, x: np.ndarray, y: np.ndarray) -> dict[str, float]:
        glassy = 1.5 * y.max()
        usual = {"delta": 2.2, "k": 0.2, "h": 0.6, "beta": 200.0}  # for bitumen
        return usual | {"E00": y.min() / 2, "E0": glassy, "tau": 1 / x_at(glassy / 4, x, y)}


class HavriliakNegami(OfModulus):
    name = "havriliak-negami"
    aliases = ("hn",)
    title = "Havriliak–Negami"
    equation = "E* = Eg − (Eg − Er) / (1 + (i ω tau)^alpha)^beta"
    needs = "a storage or complex modulus, or a permittivity, against frequency"
    constants = {
        "Eg": positive("{y}"),
        "Er": floor(),
        "tau": positive("s"),
        "alpha": exponent(),
        "beta": exponent(),
    }

    def __call__(self, x: np.ndarray, c: Constants) -> np.ndarray:
        return c["Eg"] - (c["Eg"] - c["Er"]) * _unrelaxed(x, c)

    def guess(self, x: np.ndarray, y: np.ndarray) -> dict[str, float]:
        return {"Eg": 1.2 * y.max(), "Er": y.min() / 2, **_relaxation(x, y)}


class DielectricHavriliakNegami(HavriliakNegami):
    equation = "ε′ − i ε″ = eps_inf + delta_eps / (1 + (i ω tau)^alpha)^beta"
    constants = {
        "eps_inf": floor(),
        "delta_eps": positive("{y}"),
        "tau": positive("s"),
        "alpha": exponent(),
        "beta": exponent(),
    }
    lone_kinds = ("permittivity",)
    pair_kinds = ("permittivity", "dielectric loss")

    def __call__(self, x: np.ndarray, c: Constants) -> np.ndarray:
        return np.conj(c["eps_inf"] + c["delta_eps"] * _unrelaxed(x, c))  # so that the loss is positive

    def guess(self, x: np.ndarray, y: np.ndarray) -> dict[str, float]:
        return {"eps_inf": 0.8 * y.min(), "delta_eps": 1.2 * np.ptp(y), **_relaxation(x, y)}


def _unrelaxed(x: np.ndarray, c: Constants) -> np.ndarray:
    return (1 + (1j * x * c["tau"]) ** c["alpha"]) ** -c["beta"]


def _relaxation(x: np.ndarray, y: np.ndarray) -> dict[str, float]:
    return {"tau": 1 / x_at((y.min() + y.max()) / 2, x, y), "alpha": 0.6, "beta": 0.6}
