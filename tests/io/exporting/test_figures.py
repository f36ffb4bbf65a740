"""Figures are lettered as in papers, and their open symbols stay open."""

import io

import numpy as np
import pandas as pd
import pytest
from matplotlib.mathtext import MathTextParser
from scipy.spatial.distance import cdist, pdist

import mcwidgets as mc
from mcwidgets.curves.kinds import KINDS
from mcwidgets.formats.lettering import MATHTEXT


def sweeps(points):
    """Two like sweeps of a Maxwell liquid. One value of G″ is five times too large."""
    w = np.geomspace(0.01, 100, points)
    one = pd.DataFrame({"omega (rad/s)": w, "G' (Pa)": w**2 / (1 + w**2), "G'' (Pa)": w / (1 + w**2)})
    frame = pd.concat([one.assign(**{"T (°C)": state}) for state in (20, 30)], ignore_index=True)
    frame.loc[points + points // 2, "G'' (Pa)"] *= 5
    return mc.Curves.from_frame(frame, "T (°C)", "omega (rad/s)", ["G' (Pa)", "G'' (Pa)"])


def open_symbols(figure, kind="png"):
    """Where the open points are, and where those with a symbol are, in widths of a symbol."""
    figure.savefig(io.BytesIO(), format=kind)
    lines = [line for line in figure.axes[0].lines if line.get_markerfacecolor() == "none"]
    width = lines[0].get_markersize() * figure.dpi / 72
    places = [line.get_transform().transform(line.get_xydata()) / width for line in lines]
    chosen = [slice(None) if line.get_markevery() is None else line.get_markevery() for line in lines]
    return np.concatenate(places), np.concatenate(
        [own[some] for own, some in zip(places, chosen, strict=True)]
    )


def test_axes_carry_the_fields_symbols():
    measured, master = (mc.plot(source).axes[0] for source in (sweeps(9), mc.Workspace(sweeps(9))))
    assert (measured.get_xlabel(), master.get_xlabel()) == ("$ω$ (rad/s)", "$a_T$·$ω$ (rad/s)")
    assert measured.get_ylabel() == r"$G^{\prime}$, $G^{\prime\prime}$ (Pa)"
    assert mc.plot(mc.Workspace(mc.datasets.creep().curves)).axes[0].get_xlabel() == "$t$/$a_T$ (s)"


def test_every_kinds_symbol_can_be_typeset():
    symbols = {symbol for kind in KINDS.values() for symbol in (kind.symbol, kind.tensile_symbol) if symbol}
    assert all(MathTextParser("path").parse(MATHTEXT.symbol(symbol)).glyphs for symbol in symbols)


@pytest.mark.parametrize("kind", ["png", "svg"])
def test_dense_open_symbols_do_not_touch_and_an_outlier_still_shows(kind):
    every, marked = open_symbols(mc.plot(mc.Workspace(sweeps(300))), kind)
    assert len(every) == 600 and pdist(marked).min() > 1
    assert cdist(every, marked).min(axis=1).max() < 1.5


def test_sparse_open_symbols_are_all_drawn():
    every, marked = open_symbols(mc.plot(sweeps(9)))
    assert len(marked) == len(every) == 18


def test_the_numbers_of_a_short_log_axis_do_not_run_together():
    hours = np.geomspace(125, 4000, 9)
    frame = pd.DataFrame({"T (°C)": 150, "time (h)": hours, "strength": 1 / hours})
    figure = mc.plot(mc.Curves.from_frame(frame, "T (°C)", "time (h)", "strength"))
    figure.savefig(io.BytesIO())
    labels = figure.axes[0].get_xticklabels(which="both")
    boxes = [
        one.get_window_extent() for one in labels if one.get_text() and 125 < one.get_position()[0] < 4000
    ]
    assert len(boxes) > 1 and all(box.count_overlaps(boxes) == 1 for box in boxes)
