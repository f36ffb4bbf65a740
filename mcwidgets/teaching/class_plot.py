"""A whole class's attempts in one figure."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mcwidgets.errors import DataError

from .comparison import Z95
from .exercises import exercise, exercise_names
from .figures import AUTOMATIC, BY_HAND, panels
from .records import Files, read_attempts

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DRAWN = (
    "student",
    "exercise",
    "attempt",
    "state",
    "parameter",
    "by_hand",
    "automatic",
    "automatic_std",
    "truth",
)


def plot_class(files: Files | pd.DataFrame) -> "Figure":
    """Plot every student's errors beside the optimizer's error bars, with no names.

    Errors are plotted, not shifts, so that students with different sample numbers can be compared.

    Parameters
    ----------
    files
        A CSV file of attempts, a folder of them, a list of either, or the table from `read_attempts`.

    Returns
    -------
    matplotlib.figure.Figure
        It has a panel for each exercise and kind of shift.

    Examples
    --------
    >>> practice = mc.teaching.Practice("clean", seed=7, student="Ada")
    >>> practice.workspace.move(118, log10_a=0.9)
    >>> comparison = practice.reveal()
    >>> text = practice.to_csv("ada.csv")
    >>> mc.teaching.plot_class(".").savefig("class.png")
    """
    attempts = files if isinstance(files, pd.DataFrame) else read_attempts(files)
    if attempts.empty:
        raise DataError(
            "There are no attempts to plot. One is recorded when a student moves a curve and presses Reveal."
        )
    if missing := [name for name in _DRAWN if name not in attempts]:
        raise DataError(f"The table has no column {missing[0]!r}. Give the table that read_attempts returns.")
    groups = attempts.groupby(["exercise", "parameter"], sort=False)
    figure, axes = panels(math.ceil(len(groups) / 2), min(len(groups), 2))
    for panel, ((name, parameter), rows) in zip(axes, groups, strict=False):
        _draw(panel, rows, "above" if parameter == "log10_b" else "right of")
        panel.set_xlabel(_state_label(str(name), rows))
        students = rows.student.nunique()
        panel.set_title(f"{name}: {students} student{'s' * (students != 1)}", parse_math=False)
    for spare in axes[len(groups) :]:
        spare.remove()
    entries = (zip(*panel.get_legend_handles_labels(), strict=True) for panel in figure.axes)
    legend = {label: mark for entry in entries for mark, label in entry}
    figure.legend(legend.values(), legend.keys(), loc="outside lower center", ncols=2, frameon=False)
    return figure


def _state_label(name: Any, rows: pd.DataFrame) -> str:
    """The files do not say what the state is, so it is known only for a built-in exercise."""
    built_in = name in exercise_names() and rows.seed.notna().all()
    return exercise(name).example.curves.state_quantity.label if built_in else "state"


def _draw(panel: Any, rows: pd.DataFrame, way: str) -> None:
    if rows.truth.notna().all():
        zero, name = rows.truth, "truth"
    elif rows.automatic.notna().any():
        zero, name = rows.automatic, "optimizer"
    else:
        zero, name = rows.groupby("state").by_hand.transform("median"), "class median"
    places, states = pd.factorize(rows.state)
    spread = np.random.default_rng(0).uniform(-0.1, 0.1, len(rows))  # keeps equal errors apart

    # One wild attempt must not flatten the rest: beyond this size of error the axis is logarithmic.
    errors, margins = rows.by_hand - zero, Z95 * rows.automatic_std.groupby(places).median()
    typical = np.fmax(4 * errors.abs().median(), margins.max())
    if errors.abs().max() > 3 * typical > 0:
        linear = float(f"{typical:.1g}")
        panel.set_yscale("symlog", linthresh=linear, linscale=2)
        panel.set_yticks(linear * np.array([-100, -10, -1, -0.5, 0, 0.5, 1, 10, 100]))
        panel.set_ylim(min(2 * errors.min(), -linear), max(2 * errors.max(), linear))
        panel.yaxis.set_major_formatter("{x:g}")

    panel.axhline(0, color="gray", linewidth=0.8)
    known = margins.dropna()
    if len(known):
        style = {"width": 0.8, "color": AUTOMATIC, "alpha": 0.15}
        panel.bar(known.index, 2 * known, bottom=-known, label="optimizer's 95% error bar", **style)
    for place in margins.index[margins.isna()]:
        where = panel.get_xaxis_transform()
        panel.text(place, 0.98, "undetermined", ha="center", va="top", size="x-small", transform=where)
    first = rows.attempt == 1
    for chosen, fill, label in ((first, BY_HAND, "first attempt"), (~first, "none", "later attempts")):
        if chosen.any():
            x = (places + spread - 0.15)[chosen]
            panel.plot(x, errors[chosen], "o", color=BY_HAND, mfc=fill, ms=5, label=f"by hand, {label}")
    if name == "truth" and len(known):
        x = (places + spread + 0.2)[first]
        panel.plot(x, (rows.automatic - zero)[first], "D", color=AUTOMATIC, ms=4, label="optimizer")
    labels = [f"{state:g}" if isinstance(state, float) else str(state) for state in states]
    panel.set_xticks(range(len(states)), labels, parse_math=False)
    panel.use_sticky_edges = False
    panel.margins(y=0.12)
    # A direction, as the files do not say whether log aT has the sign of log a or the opposite one.
    panel.set(ylabel=f"decades {way} the {name}", xlim=(-0.6, len(states) - 0.4))
