"""All the properties that a master curve reaches, as one table."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mcwidgets.analysis.traces import complex_pair, measured_traces
from mcwidgets.engine.threads import single_thread

from .landmarks import Landmarks
from .terminal import Row, terminal_rows

if TYPE_CHECKING:
    from mcwidgets.fit import Fit

TITLES = {
    "crossover_frequency": "Crossover frequency",
    "crossover_modulus": "Crossover modulus",
    "plateau_modulus": "Plateau modulus",
    "glass_transition_tan_delta": "Glass transition (peak of tan δ at 1 Hz)",
    "glass_transition_loss": "Glass transition (peak of the loss at 1 Hz)",
    "glover_rowe": "Glover–Rowe parameter",
    "zero_shear_viscosity": "Zero-shear viscosity",
    "steady_state_compliance": "Steady-state compliance",
}
_TAILS = (0.025, 0.975)
_FEWEST_POINTS = 8  # for a spline with a bend


@single_thread()
def properties(fit: "Fit") -> pd.DataFrame:
    """The table of `Fit.properties`."""
    traces, rows = measured_traces(fit), list[Row]()
    pair = complex_pair(traces) if fit.curves.x_kind == "frequency" else []
    if not fit.options.transforms:
        if pair and all(len(np.unique(trace.x[trace.y > 0])) >= _FEWEST_POINTS for trace in pair):
            for name, draws, unit in Landmarks(fit, pair):
                lower, upper = np.quantile(draws, _TAILS)
                rows.append((name, draws[0], min(lower, draws[0]), max(upper, draws[0]), unit))
        rows += terminal_rows(fit)
    table = pd.DataFrame(rows, columns=["name", "value", "lower", "upper", "unit"]).set_index("name")
    return table.astype(dict.fromkeys(("value", "lower", "upper"), float))


def property_lines(table: pd.DataFrame) -> list[tuple[str, str]]:
    """Each property's title, and its value in words."""
    return [
        (
            TITLES[name],
            f"{three_digits(value)} {unit}".strip()
            + f" (95%: {three_digits(lower)} to {three_digits(upper)})",
        )
        for name, value, lower, upper, unit in table.itertuples()
    ]


def three_digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"
