"""Plazek's shifts of 1965 beside the optimizer's, on his own data, and why they part at the hot end."""

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mcwidgets import datasets
from mcwidgets.curves.printing import Printable
from mcwidgets.curves.symbols import axis_label, shift_symbol
from mcwidgets.fit import Fit
from mcwidgets.formats.lettering import MATHTEXT
from mcwidgets.superpose import superpose

from .comparison import Z95
from .figures import AUTOMATIC, BY_HAND, panels

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class ExpertComparison(Printable):
    """Plazek's shifts beside the optimizer's, as `expert_against_machine` gives them.

    Attributes
    ----------
    example : Example
        His measurements, or their generated stand-in.
    fit : Fit
        The optimizer's answer.
    steps : pandas.DataFrame
        A row for each pair of neighbours, `state` and `next_state`. The step in log10 a between them is in
        `expert`, and in `automatic` with its σ `automatic_std`. `difference` is automatic minus expert, and
        `slope` is how steeply the two curves rise, on log axes, where they overlap. On stand-in data `expert`
        is the truth.

    Examples
    --------
    >>> comparison = mc.teaching.expert_against_machine()
    >>> list(comparison.steps.columns)
    ['state', 'next_state', 'expert', 'automatic', 'automatic_std', 'difference', 'slope']
    """

    example: datasets.Example
    fit: Fit
    steps: pd.DataFrame

    @property
    def expert(self) -> str:
        """Whose shifts the optimizer's are compared with."""
        return "the truth" if self.example.generated else "Plazek"

    @property
    def summary(self) -> list[str]:
        """What the comparison shows, in plain sentences."""
        label, steps = self.fit.curves.label, self.steps
        steep, worst = steps[steps.slope > 0.25], steps.loc[steps.difference.abs().idxmax()]
        gap = abs(worst.difference)
        stand_in = "Plazek's data are not available, so these are generated curves, and their true shifts."
        return [
            *[stand_in] * self.example.generated,
            f"Up to {label(steep.next_state.max())}, where the curves are steep, each step between "
            f"neighbours agrees with {self.expert} to {steep.difference.abs().max():.2f} decades.",
            f"From {label(worst.state)} to {label(worst.next_state)} the two differ by {gap:.2f} decades, a "
            f"factor of {10**gap:.1f} in time. The slope there is only {worst.slope:.2f}, so sliding a curve "
            f"that far changes its height by {10 ** (gap * worst.slope) - 1:.1%}.",
            "A small error in height, from the instrument or the sample, thus becomes a large error in the "
            "shift. Neither eye nor optimizer can tell the two apart on a flat curve.",
        ]

    def plot(self) -> "Figure":
        """Draw the two sets of shifts, their differences, and a steep and a flat overlap under both.

        Returns
        -------
        matplotlib.figure.Figure
            A figure of four panels.
        """
        figure, (shifts, differences, steep, flat) = panels(2, 2)
        steps, curves, expert = self.steps, self.fit.curves, self.expert
        a = shift_symbol(curves, lettering=MATHTEXT)
        for name, style in (
            ("expert", {"marker": "o", "color": BY_HAND, "mfc": "none", "ms": 9, "label": expert}),
            ("automatic", {"marker": "D", "color": AUTOMATIC, "ms": 4, "label": "optimizer"}),
        ):
            shifts.plot(curves.states, np.append(0, -steps[name].cumsum()), linestyle="none", **style)
        shifts.set(title="Shift factors", xlabel=curves.state_quantity.label, ylabel=f"log {a}")
        shifts.legend()

        differences.axhline(0, color=BY_HAND)
        margins = Z95 * steps.automatic_std
        differences.errorbar(
            steps.slope, steps.difference, margins, fmt="D", color=AUTOMATIC, ms=4, capsize=2
        )
        differences.set(
            title="The flatter the overlap, the less a step is known",
            xlabel="slope where two neighbours overlap",
            ylabel=f"step − {expert} (decades), 95% bars",
        )
        self._draw_pair(steep, steps.loc[steps.slope.idxmax()], "Steep")
        self._draw_pair(flat, steps.loc[steps.difference.abs().idxmax()], "Flat")
        return figure

    def _draw_pair(self, panel: Any, step: pd.Series, kind: str) -> None:
        curves = self.fit.curves
        points = curves.to_frame()
        cooler, hotter = (points[points.state == state] for state in (step.state, step.next_state))
        panel.loglog(cooler.x, cooler.y, color="gray", linewidth=3, alpha=0.6, label=curves.label(step.state))
        label = f"{curves.label(step.next_state)}, shifted by"
        style = {"color": BY_HAND, "mfc": "none", "label": f"{label} {self.expert}"}
        panel.loglog(hotter.x * 10**step.expert, hotter.y, "o", **style)
        style = {"color": AUTOMATIC, "label": f"{label} the optimizer"}
        panel.loglog(hotter.x * 10**step.automatic, hotter.y, "D", ms=3, **style)
        # Both pairs get the same span of heights, or the flat one would look steep.
        middle = np.sqrt(min(cooler.y.min(), hotter.y.min()) * max(cooler.y.max(), hotter.y.max()))
        panel.set(
            title=f"{kind}: the steps differ by {abs(step.difference):.3f} decades",
            xlabel=axis_label(curves, curves.x_quantity, shifted=True, lettering=MATHTEXT),
            ylabel=axis_label(curves, curves.y_quantities[0], shifted=False, lettering=MATHTEXT),
            ylim=(middle / 50, middle * 50),
        )
        panel.legend(fontsize="small", loc="lower right")

    def __repr__(self) -> str:
        return "\n".join(self.summary)

    def _repr_html_(self) -> str:
        return "".join(f"<p>{sentence}</p>" for sentence in self.summary)


def expert_against_machine() -> ExpertComparison:
    """Superpose Plazek's polystyrene, and compare with the shifts that he found by hand in 1965.

    The two agree until the curves go flat. If his data cannot be had, it uses generated curves and their true
    shifts, and says so.

    Returns
    -------
    ExpertComparison
        Print it for the story, or call its `plot`.

    Examples
    --------
    >>> comparison = mc.teaching.expert_against_machine()
    >>> len(comparison.steps)
    9
    """
    example = datasets.load_or_stand_in("polystyrene")
    expert = -datasets.plazek_shifts().log10_aT if example.truth is None else example.truth.log10_a
    fit = superpose(example.curves, vertical=False, progress=False)
    points, rows = fit.master_curve(), []
    for (state, next_state), step in zip(pairwise(fit.curves.states), np.diff(expert), strict=True):
        found = fit.with_reference(state).shifts.set_index("state").loc[next_state]
        pair = points[points.state.isin([state, next_state])]
        ends = pair.groupby("state").x.agg(["min", "max"])
        overlap = pair[pair.x.between(ends["min"].max(), ends["max"].min())]
        rows.append(
            {
                "state": state,
                "next_state": next_state,
                "expert": step,
                "automatic": found.log10_a,
                "automatic_std": found.log10_a_std,
                "difference": found.log10_a - step,
                "slope": np.polyfit(np.log(overlap.x), np.log(overlap.y), 1)[0],
            }
        )
    return ExpertComparison(example, fit, pd.DataFrame(rows))
