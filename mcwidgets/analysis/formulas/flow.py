"""Formulas for flow curves. Those of a viscosity also take |η*| against ω, by the rule of Cox and Merz."""

import numpy as np

from mcwidgets.analysis.traces import Trace, complex_pair, of_kind, recombined
from mcwidgets.curves import Curves
from mcwidgets.curves.factors import radians_per_second
from mcwidgets.curves.kinds.deformation import TENSION
from mcwidgets.curves.kinds.table import MAGNITUDE
from mcwidgets.curves.quantities import Quantity
from mcwidgets.curves.units import find_unit

from .model import Constants, Data, Model, end_slope, exponent, floor, kinds_of, positive, x_at

_VISCOSITIES = ("viscosity", "complex viscosity")


class Cross(Model):
    name = "cross"
    title = "Cross"
    equation = "η = eta_inf + (eta_0 − eta_inf) / (1 + (lambda x)^m)"
    of_the_reference = ("eta_0", "eta_inf", "lambda")
    needs = "a viscosity or a stress against shear rate, or a complex viscosity or modulus against frequency"
    constants = {
        "eta_0": positive("{y}"),
        "eta_inf": floor(),
        "lambda": positive("s"),
        "m": exponent(high=2.0),
    }

    def __call__(self, x: np.ndarray, c: Constants) -> np.ndarray:
        return c["eta_inf"] + (c["eta_0"] - c["eta_inf"]) / (1 + (c["lambda"] * x) ** c["m"])

    def suits(self, curves: Curves) -> bool:
        kinds = kinds_of(curves)
        if curves.x_kind == "frequency" and curves.deformation != TENSION:
            return (
                bool(kinds & {"complex viscosity", "complex modulus"})
                or {"storage modulus", "loss modulus"} <= kinds
            )
        return _is_flow_curve(curves)

    def data(self, curves: Curves, traces: list[Trace]) -> Data:
        guesses: list[str] = []
        is_flow = curves.x_kind != "frequency"
        factor = _per_second(curves) if is_flow else radians_per_second(curves.x_quantity, guesses)
        if viscosity := of_kind(traces, *_VISCOSITIES):
            return Data([viscosity], factor, guesses)
        stress = of_kind(traces, "stress", "complex modulus")
        stress = stress or recombined(complex_pair(traces), (MAGNITUDE,), curves.deformation)[0]
        name, unit = "η" if is_flow else "|η*|", stress.quantity.unit
        quantity = Quantity(name, unit and f"{unit}·s", kind=_VISCOSITIES[not is_flow])
        return Data([stress.times_x(-1, name, quantity, factor)], factor, guesses)

    def guess(self, x: np.ndarray, y: np.ndarray) -> dict[str, float]:
        return _levels(x, y) | {"m": float(np.clip(-end_slope(x, y), 0.3, 1))}


class Carreau(Cross):
    name = "carreau"
    title = "Carreau"
    equation = "η = eta_inf + (eta_0 − eta_inf) (1 + (lambda x)²)^((n − 1)/2)"
    constants = {
        "eta_0": positive("{y}"),
        "eta_inf": floor(),
        "lambda": positive("s"),
        "n": exponent(low=-1.0),
    }

    def __call__(self, x: np.ndarray, c: Constants) -> np.ndarray:
        a = c.get("a", 2.0)
        return c["eta_inf"] + (c["eta_0"] - c["eta_inf"]) * (1 + (c["lambda"] * x) ** a) ** ((c["n"] - 1) / a)

    def guess(self, x: np.ndarray, y: np.ndarray) -> dict[str, float]:
        return _levels(x, y) | {"n": float(np.clip(1 + end_slope(x, y), 0, 0.9))}


class CarreauYasuda(Carreau):
    name = "carreau-yasuda"
    title = "Carreau–Yasuda"
    equation = "η = eta_inf + (eta_0 − eta_inf) (1 + (lambda x)^a)^((n − 1)/a)"
    constants = Carreau.constants | {"a": positive()}

    def guess(self, x: np.ndarray, y: np.ndarray) -> dict[str, float]:
        return super().guess(x, y) | {"a": 1.0}


class HerschelBulkley(Model):
    name = "herschel-bulkley"
    title = "Herschel–Bulkley"
    equation = "σ = yield_stress + K x^n"
    of_the_reference = ("K",)
    needs = "a stress or a viscosity against shear rate"
    constants = {"yield_stress": floor(), "K": positive("{y}·s^n"), "n": exponent(high=3.0)}

    def __call__(self, x: np.ndarray, c: Constants) -> np.ndarray:
        return c["yield_stress"] + c["K"] * x ** c["n"]

    def suits(self, curves: Curves) -> bool:
        return _is_flow_curve(curves)

    def data(self, curves: Curves, traces: list[Trace]) -> Data:
        factor, trace = _per_second(curves), of_kind(traces, "stress", "viscosity")
        if trace and trace.quantity.kind == "viscosity":
            unit = trace.quantity.unit
            unit = unit.removesuffix("·s") if unit.endswith("·s") or not unit else f"{unit}/s"
            trace = trace.times_x(1, "σ", Quantity("σ", unit, kind="stress"), factor)
        return Data([*filter(None, [trace])], factor)

    def guess(self, x: np.ndarray, y: np.ndarray) -> dict[str, float]:
        start = 0.7 * max(y.min(), 0)
        n = max(end_slope(x, y - start), 0.05)
        return {"yield_stress": start, "K": np.abs(y[-1] - start) / x[-1] ** n, "n": n}


def _is_flow_curve(curves: Curves) -> bool:
    return curves.x_kind == "rate" and bool(kinds_of(curves) & {"viscosity", "stress"})


def _per_second(curves: Curves) -> float:
    unit = find_unit(curves.x_quantity.unit)
    return unit.factor if unit and unit.dimension == "rate" else 1.0


def _levels(x: np.ndarray, y: np.ndarray) -> dict[str, float]:
    plateau = float(np.median(y[:3]))
    return {"eta_0": plateau, "eta_inf": y.min() / 10, "lambda": 1 / x_at(plateau / 2, x, y)}
