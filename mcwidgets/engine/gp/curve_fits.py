"""Traces in, tabulated GP posteriors out, with a cache so that only changed traces are refitted.

Whatever needs torch is imported where it is used, so that a page can draw before that is loaded.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mcwidgets.engine.axes import Axes
from mcwidgets.engine.traces import Traces
from mcwidgets.errors import DataError

from .tables import NODES, Tables, extent
from .training import NAMES, TOLERANCE, train_paper_kernel

if TYPE_CHECKING:
    from gpytorch.kernels import Kernel

    from .measured import Frame, MeasuredGP
    from .model import CurveGP

_MOST_CACHED = 5000  # traces; bounds the memory of a long session
_ENTRIES_PER_BATCH = 250_000  # larger batches fall out of the processor's cache


@dataclass(frozen=True)
class CurveFits:
    """One GP for each trace. `noise` leaves out the floor, and is in the trace's `y_unit`."""

    tables: Tables
    noise: np.ndarray
    hyperparameters: list[dict[str, float]]

    @classmethod
    def join(cls, parts: Sequence[CurveFits]) -> CurveFits:
        return cls(
            Tables.join([part.tables for part in parts]),
            np.concatenate([part.noise for part in parts]),
            [values for part in parts for values in part.hyperparameters],
        )

    def row(self, index: int) -> CurveFits:
        rows = slice(index, index + 1)
        return CurveFits(self.tables[rows], self.noise[rows], self.hyperparameters[rows])


class GPCache:
    """GPs and cross-validations, by the data they came from. `fitted` counts the traces fitted so far."""

    def __init__(self) -> None:
        self.fitted = 0
        self.validations: dict[tuple, np.ndarray] = {}
        self._fits: dict[tuple, CurveFits] = {}

    def fit(
        self, traces: Traces, axes: Axes, floor: float, kernel: Kernel | None, tolerance: float = TOLERANCE
    ) -> CurveFits:
        lengths = (traces.count > 0).sum(axis=1)
        points = np.stack([traces.u, traces.v, traces.count], axis=-1)
        log_y = np.broadcast_to(axes.y.of(traces.channel).log, len(traces)).tolist()
        rows = zip(points, lengths, log_y, strict=True)
        keys = [(row[:n].tobytes(), axes.x.log, log, floor, kernel, tolerance) for row, n, log in rows]
        found = {key: fit for key in keys if (fit := self._fits.get(key)) is not None}
        if missing := [row for row, key in enumerate(keys) if key not in found]:
            fits = fit_traces(traces[np.array(missing)], axes, floor, kernel, tolerance)
            found |= {keys[row]: fits.row(index) for index, row in enumerate(missing)}
            self.fitted += len(missing)
        self._fits = found if len(self._fits) > _MOST_CACHED else self._fits | found
        return CurveFits.join([found[key] for key in keys])


def fit_traces(
    traces: Traces, axes: Axes, floor: float, kernel: Kernel | None = None, tolerance: float = TOLERANCE
) -> CurveFits:
    """Train a GP on each trace, to this `tolerance` of its loss, and tabulate it."""
    batches = -(-len(traces) * traces.u.shape[1] ** 2 // _ENTRIES_PER_BATCH)
    groups = np.array_split(np.arange(len(traces)), min(batches, len(traces)))
    return CurveFits.join([_fit_batch(traces[rows], axes, floor, kernel, tolerance) for rows in groups])


def measured_gp(
    traces: Traces, axes: Axes, floor: float, kernel: Kernel | None, tolerance: float
) -> MeasuredGP:
    """The GPs that `fit_traces` tabulates, as one model."""
    from .measured import Frame, MeasuredGP

    frame = Frame.of(traces, axes)
    return MeasuredGP(_trained(traces, frame, floor, kernel, tolerance)[0], frame)


def _trained(
    traces: Traces, frame: Frame, floor: float, kernel: Kernel | None, tolerance: float = TOLERANCE
) -> tuple[CurveGP, list[dict[str, float]]]:
    """The model, and each trace's hyperparameters by name."""
    import torch

    from .model import CurveGP

    x, y = (traces.u - frame.centre) / frame.x_unit, (traces.v - frame.level) / frame.y_unit
    model = CurveGP(torch.from_numpy(x), torch.from_numpy(y), torch.from_numpy(traces.count), floor, kernel)
    if kernel is not None:
        return model, _train_user_kernel(model, y)
    values = train_paper_kernel(x, y, traces.count, floor, tolerance)
    model.set_paper_hyperparameters(torch.from_numpy(values))
    return model, [dict(zip(NAMES[:4], row.tolist(), strict=False)) for row in values]


def _fit_batch(
    traces: Traces, axes: Axes, floor: float, kernel: Kernel | None, tolerance: float
) -> CurveFits:
    import torch

    from .measured import Frame

    frame, (centre, half_width) = Frame.of(traces, axes), extent(traces.u)
    model, named = _trained(traces, frame, floor, kernel, tolerance)
    nodes = torch.from_numpy(half_width[:, None] * NODES / frame.x_unit)
    mean, variance = (values.numpy() for values in model.posterior(nodes))
    noise = np.sqrt(np.maximum(model.likelihood.noise.detach().numpy()[:, 0] - floor**2, 0))
    tables = Tables(centre, half_width, frame.level + mean * frame.y_unit, np.log(variance * frame.y_unit**2))
    return CurveFits(tables, noise, named)


def _train_user_kernel(model: CurveGP, y: np.ndarray) -> list[dict[str, float]]:
    import torch

    from .autograd_training import train_by_autograd

    model.set_noise(torch.from_numpy((np.diff(y, 2) ** 2).mean(axis=1) / 6 + 1e-6))
    try:
        train_by_autograd(model)
    except (RuntimeError, ValueError, IndexError) as error:
        raise DataError(
            f"The kernel could not be fitted ({error}). Give a GPyTorch kernel for one input dimension, "
            "without a batch_shape of its own, whose forward() accepts batches."
        ) from error
    named: list[dict[str, float]] = [{} for _ in y]
    for name, raw, constraint in model.kernel.named_parameters_and_constraints():
        values = (raw if constraint is None else constraint.transform(raw)).reshape(len(y), -1)
        for row, value in zip(named, values[:, 0].tolist(), strict=True):
            row[name.replace("raw_", "").replace("base_kernel.", "")] = value
    return named
