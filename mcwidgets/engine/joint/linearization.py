"""The misfit to second order in the unknowns, with the master GP marginalized."""

from functools import cached_property

import numpy as np

from mcwidgets.engine.unknowns import RAMP_POWERS, offset_powers

from .master import Master

_NUDGE = 1e-6  # of a shared parameter: small for a one-sided difference, yet well above rounding
_LEAST_SCALE = 1e-4  # of its range, so that a parameter at zero is still nudged


class Linearization:
    """Gauss-Newton derivatives at a master's shifts. `shapes` are further columns, free for each trace."""

    def __init__(self, master: Master, shapes: np.ndarray | None = None):
        self.master = master
        own = self._columns()
        columns = own if shapes is None else np.column_stack([own, shapes])
        traces, count = len(master.noise), columns.shape[1]
        curve = master.problem.points.traces.curve
        self._own = own.shape[1]
        self._curve, self._ramp = curve, master.problem.ramp

        self.absorbed = {}
        blocks, scores = np.zeros((traces, count, count)), np.zeros((traces, count))
        for channel, rows in master.rows.items():
            spline, owner = master.splines[channel], master.row_owners(channel)
            scores += sum_by(
                owner[: len(rows)], columns[rows] * (spline.weight * spline.residual)[:, None], traces
            )
            rate = master.problem.axes.x.shift_rate(np.append(master.placed[0][rows], spline.middles))
            scores[:, 0] += np.bincount(owner[len(rows) :], spline.drag * rate[len(rows) :], traces)
            # The prior's cells move with the nearest curve. Held still, they would resist a move of the
            # whole master curve, and that would pass for information.
            every = np.vstack([columns[rows], np.zeros((len(spline.middles), count))])
            true_slope = np.append(spline.slope, np.zeros(len(spline.middles)))
            every[:, 0] += (true_slope - spline.row_slopes(spline.coefficients[:, None])[:, 0]) * rate
            weighted = every * spline.row_weight[:, None]
            blocks += sum_by(owner, weighted[:, :, None] * every[:, None, :], traces)
            self.absorbed[channel] = spline.whitened_moments(every, owner, traces).reshape(-1, traces, count)
        self._blocks, self._scores = blocks, scores

    @cached_property
    def data_gradient(self) -> np.ndarray:
        return self._to_unknowns(self._scores)

    @cached_property
    def gradient(self) -> np.ndarray:
        return self.data_gradient + self.master.level_prior @ self.master.departure

    @cached_property
    def absorbed_by_unknowns(self) -> dict[int, np.ndarray]:
        """For each channel, how the whitened master coefficients follow the unknowns."""
        return {channel: self._to_unknowns(moments) for channel, moments in self.absorbed.items()}

    @cached_property
    def hessian(self) -> np.ndarray:
        return self.data_hessian + self.master.level_prior

    @cached_property
    def data_hessian(self) -> np.ndarray:
        direct = self._to_unknowns(self._by_unknowns(self._blocks[:, : self._own]).transpose(2, 0, 1))
        absorbed = sum(moments.T @ moments for moments in self.absorbed_by_unknowns.values())
        return direct - absorbed

    @cached_property
    def shape_terms(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The shapes' gradient, their Hessian, and their Hessian with the unknowns; by trace, then shape."""
        own, traces = self._own, len(self._blocks)
        count = self._blocks.shape[1] - own
        hessian = np.zeros((traces, count, traces, count))
        hessian[np.arange(traces), :, np.arange(traces), :] = self._blocks[:, own:, own:]
        hessian = hessian.reshape(traces * count, -1)
        cross = self._by_unknowns(self._blocks[:, own:]).reshape(traces * count, -1)
        for channel, moments in self.absorbed.items():
            shapes = moments[:, :, own:].reshape(len(moments), -1)
            hessian -= shapes.T @ shapes
            cross -= shapes.T @ self.absorbed_by_unknowns[channel]
        return self._scores[:, own:].ravel(), hessian, cross

    def _to_unknowns(self, per_trace: np.ndarray) -> np.ndarray:
        """Derivatives by each trace's own ln a, ln b, shared parameters and ramp, summed for the unknowns."""
        layout = self.master.problem.layout
        by_curve = np.add.reduceat(
            per_trace[..., : self._own], np.flatnonzero(np.diff(self._curve, prepend=-1)), axis=-2
        )
        # A step moves every curve beyond it.
        beyond = np.cumsum(by_curve[..., :0:-1, :2], axis=-2)[..., ::-1, :]
        a, b, shared = beyond[..., 0], beyond[..., 1], by_curve[..., 2 : 2 + layout.transforms].sum(axis=-2)
        if self._ramp is not None:
            a = a + np.einsum("...cp,pcs->...s", by_curve[..., -RAMP_POWERS:], self._ramp, optimize=True)
        return np.concatenate([a, b, shared], axis=-1)

    def _by_unknowns(self, blocks: np.ndarray) -> np.ndarray:
        """The same for the last axis of a block for each trace, without the sum over the traces."""
        layout = self.master.problem.layout
        earlier = (np.arange(layout.curves - 1) < self._curve[:, None])[:, None]
        a, b = blocks[..., :1] * earlier, blocks[..., 1:2] * earlier
        if self._ramp is not None:
            a = a + blocks[..., self._own - RAMP_POWERS : self._own] @ self._ramp[:, self._curve].transpose(
                1, 0, 2
            )
        return np.concatenate([a, b, blocks[..., 2 : 2 + layout.transforms]], axis=-1)

    def _columns(self) -> np.ndarray:
        """How each residual changes with its curve's ln a and ln b, each shared parameter, and a ramp."""
        master, problem = self.master, self.master.problem
        (u, v, gain), slope = master.placed, master.gather("slope")
        y = problem.axes.y.of(problem.points.channel)
        lift = y.shift_rate(master.gather("mean"))
        columns = [y.a_power * lift - slope * problem.axes.x.shift_rate(u), y.b_power * lift]
        layout, residual = problem.layout, master.gather("residual")
        for index, span in enumerate(np.ptp(problem.shared_bounds, axis=1), start=layout.shared.start):
            size = _NUDGE * np.clip(abs(master.unknowns[index]), _LEAST_SCALE * span, span)
            for nudge in (-size, size):  # one side may lose a point
                new_u, new_v, new_gain = master.place(master.unknowns + nudge * np.eye(layout.size)[index])
                column = (new_v - v - slope * (new_u - u) - residual * (new_gain / gain - 1)) / nudge
                if np.isfinite(column).all():
                    break
            columns.append(np.nan_to_num(column))
        if problem.ramp is not None:
            columns += list(columns[0] * offset_powers(problem.points.offset))
        return np.column_stack(columns)


def sum_by(owner: np.ndarray, values: np.ndarray, owners: int) -> np.ndarray:
    """The sum of the rows of `values` that belong to each owner."""
    size = values[0].size
    cells = owner[:, None] * size + np.arange(size)
    return np.bincount(cells.ravel(), values.ravel(), owners * size).reshape(owners, *values.shape[1:])
