"""Formulas against time, which keep the data's unit of time."""

from dataclasses import replace

import numpy as np
from scipy.special import gamma

from mcwidgets.analysis.traces import Trace
from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import Quantity

from .model import Constant, Constants, Data, Model, end_slope, exponent, floor, positive, x_at


class OfTime(Model):
    """Fitted to the first channel that it `takes`."""

    of_the_reference = ("tau", "mean_time", "D1")

    def takes(self, y: Quantity) -> bool:
        raise NotImplementedError

    def suits(self, curves: Curves) -> bool:
        return curves.x_kind == "time" and any(map(self.takes, curves.channel_quantities))

    def data(self, curves: Curves, traces: list[Trace]) -> Data:
        return Data([trace for trace in traces if self.takes(trace.quantity)][:1])


class StretchedExponential(OfTime):
    name = "stretched-exponential"
    aliases = ("kww", "kohlrausch")
    title = "Stretched exponential"
    equation = "G = G_inf + delta_G exp(−(t/tau)^beta)"
    needs = "a relaxation modulus, or another response that levels off, against time"
    constants = {
        "G_inf": floor(),
        "delta_G": Constant("{y}"),
        "tau": positive("{x}"),
        "beta": exponent(high=3.0),
    }
    derived_units = {"mean_time": "{x}"}

    def __call__(self, x: np.ndarray, c: Constants) -> np.ndarray:
        return c["G_inf"] + c["delta_G"] * np.exp(-((x / c["tau"]) ** c["beta"]))

    def takes(self, y: Quantity) -> bool:
        return y.physics.stiffness >= 0

    def data(self, curves: Curves, traces: list[Trace]) -> Data:
        data = super().data(curves, traces)
        if any(
            trace.y.min() < 0 for trace in data.traces
        ):  # a change from the start, such as a loss of power
            self.constants = {**self.constants, "G_inf": replace(self.constants["G_inf"], low=-np.inf)}
        return data

    def guess(self, x: np.ndarray, y: np.ndarray) -> dict[str, float]:
        first, last = np.median(y[:3]), np.median(y[-3:])
        end = last / 2 if 0 < last < first else last
        return {
            "G_inf": end,
            "delta_G": first - end,
            "tau": x_at(end + (first - end) / np.e, x, y),
            "beta": 0.5,
        }

    def derived(self, c: Constants) -> dict[str, float]:
        return {"mean_time": c["tau"] * gamma(1 + 1 / c["beta"])}


class Findley(OfTime):
    name = "findley"
    aliases = ("power-law-creep", "power-law")
    title = "Power-law creep (Findley)"
    equation = "D = D0 + D1 t^n"
    needs = "a compliance, a strain or a displacement against time"
    constants = {"D0": floor(), "D1": positive("{y}/{x}^n"), "n": exponent(high=3.0)}

    def __call__(self, x: np.ndarray, c: Constants) -> np.ndarray:
        return c["D0"] + c["D1"] * x ** c["n"]

    def takes(self, y: Quantity) -> bool:
        return y.physics.stiffness < 0 or y.kind is None

    def guess(self, x: np.ndarray, y: np.ndarray) -> dict[str, float]:
        start = 0.7 * max(y.min(), 0)
        n = max(end_slope(x, y - start), 0.05)
        return {"D0": start, "D1": np.abs(y[-1] - start) / x[-1] ** n, "n": n}
