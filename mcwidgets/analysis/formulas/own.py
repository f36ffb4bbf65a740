"""A user's own function as a formula."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from mcwidgets.analysis.traces import Trace, complex_pair
from mcwidgets.curves import Curves
from mcwidgets.errors import DataError

from .model import Constant, Constants, Data, Model


class Own(Model):
    """`function(x, a, b, …)`, in the data's units. It gives the first channel, or a complex modulus, or a
    row for each channel. A constant starts from its default, or else from 1.
    """

    name = "own"

    def __init__(self, function: Callable[..., Any], start: Mapping[str, float]) -> None:
        self._function, self.title = function, getattr(function, "__name__", "function").strip("<>")
        arguments = list(inspect.signature(function).parameters.values())[1:]
        if not arguments or any(one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD) for one in arguments):
            raise DataError("A formula takes x, and then each constant by its name: def line(x, a, b).")
        self._start = {one.name: 1.0 if one.default is one.empty else one.default for one in arguments}
        self.constants = dict.fromkeys(self._start, Constant(loosest=np.inf))
        self._start |= {name: value for name, value in start.items() if name in self.constants}
        self.equation = f"y = {self.title}(x, {', '.join(self.constants)})"

    def __call__(self, x: np.ndarray, c: Constants) -> np.ndarray:
        y = np.asarray(self._function(x, *(c[name] for name in self.constants)))
        if y.ndim and y.shape[-1] != len(x):
            raise DataError(f"{self.title} must give one value for each x, or such a row for each channel.")
        return y if y.ndim else np.full(len(x), y)

    def suits(self, curves: Curves) -> bool:
        return True

    def data(self, curves: Curves, traces: list[Trace]) -> Data:
        with np.errstate(all="ignore"):
            y = self(traces[0].x, self._start)
        if y.ndim > 1 and len(y) != len(traces):
            raise DataError(f"{self.title} gives {len(y)} rows, and there are {len(traces)} channel(s).")
        if np.iscomplexobj(y):
            return Data(complex_pair(traces) or traces)
        return Data([trace.as_written() for trace in (traces if y.ndim > 1 else traces[:1])])

    def guess(self, x: np.ndarray, y: np.ndarray) -> dict[str, float]:
        return dict(self._start)
