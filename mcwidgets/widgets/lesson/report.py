"""A Comparison as HTML. All text in it is escaped."""

import math
from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from mcwidgets.curves.units import everyday_unit
from mcwidgets.io.exporting.results import in_words
from mcwidgets.teaching import Comparison
from mcwidgets.widgets.parts.palette import ACCENT, WARNING
from mcwidgets.widgets.parts.shift_names import ShownShift
from mcwidgets.widgets.parts.text import number, plain, rounded, with_error

YARDSTICKS = {"truth": "truth", "automatic": "optimizer"}
_AGREE = "With its shifts, the curves agree within their noise."
_SIGNED = ("by_hand", "automatic", "truth", "gap", "hand_error", "automatic_error")


def score(comparison: Comparison) -> str:
    fit = comparison.fit
    finding = in_words(fit.findings[0]) if fit.findings else _AGREE
    joints = len(fit.curves.states) - 1
    own = f"You closed {comparison.joints_closed} of the {joints} joints between neighbouring curves."
    # The verdict gets no badge here: beside a score, a green "Good" reads as the student's mark.
    return (
        _heading(comparison.title)
        + f"<p><b>{own}</b></p>" * comparison.counted
        + "".join(f"<p>{plain(sentence)}</p>" for sentence in comparison.summary)
        + _heading("Do these data superpose?")
        + f"<p>The optimizer rates its own master curve, not yours, as {fit.verdict}. {plain(finding)}</p>"
        + "<p><b>So rely on none of the numbers below, yours or the optimizer's.</b></p>"
        * (fit.verdict == "poor")
    )


def key(comparison: Comparison) -> str:
    entries = [(f"color: {WARNING}", "you")]
    entries += [(f"color: {WARNING}; opacity: 0.4", "your earlier attempts")] * bool(comparison.earlier)
    if not comparison.shifts.undetermined.all():
        entries.append((f"color: {ACCENT}", "optimizer, with its 95% error bar"))
    marks = (
        f'<span class="mcw-key"><span style="{style}">●</span> {name}</span> ' for style, name in entries
    )
    heading = _heading(f"Distance from the {YARDSTICKS[comparison.yardstick]}, in decades")
    return heading + f'<p class="mcw-aside">{"".join(marks)}</p>'


def as_shown(comparison: Comparison, shown: Mapping[str, ShownShift]) -> pd.DataFrame:
    """`comparison.shifts`, with the signs that the student's own table has."""
    table = comparison.shifts
    signs = [shown[parameter].sign for parameter in table.parameter]
    return table.assign(**{name: table[name] * signs for name in _SIGNED})


def shifts(comparison: Comparison, shown: Mapping[str, ShownShift]) -> str:
    table, label = as_shown(comparison, shown), comparison.fit.curves.label
    known, repeated = comparison.yardstick == "truth", bool(table.scatter.notna().any())
    rows = [
        [
            f"{label(row.state)}, {shown[row.parameter].name}",
            _decades(row.by_hand),
            _estimate(row.automatic, row.automatic_std),
            *[_decades(row.truth), _difference(row.hand_error, row.hand_error_sigmas)] * known,
            _difference(row.gap, row.gap_sigmas),
            *[_decades(row.scatter)] * repeated,
        ]
        for row in table.itertuples()
    ]
    headings = ["", "you", "optimizer ± σ", *["truth", "you − truth"] * known, "you − optimizer"]
    return (
        _heading("Curve by curve")
        + _table(headings + ["your scatter"] * repeated, rows)
        + _aside("A decade is a factor of 10, and 0.01 decades is 2.3%. σ is the optimizer's standard error.")
    )


def wlf(comparison: Comparison) -> str:
    if (table := comparison.wlf) is None:
        return ""
    known, fit = bool(table.truth.notna().any()), comparison.fit
    rows = [
        [name, _plain_number(row.by_hand), _estimate(row.automatic, row.automatic_std)]
        + [_plain_number(row.truth)] * known
        for name, row in zip(("C1", "C2 (K)"), table.itertuples(), strict=True)
    ]
    law = f"log aT = −C1 ΔT / (C2 + ΔT), with ΔT measured from {fit.curves.label(fit.reference)}."
    return (
        _heading("As WLF constants")
        + _aside(law)
        + _table(["", "you", "optimizer ± σ", *["truth"] * known], rows)
    )


def prediction(comparison: Comparison) -> str:
    table, fit, curves = comparison.prediction, comparison.fit, comparison.fit.curves
    if table.empty:
        return ""
    known, rows = comparison.yardstick == "truth", []
    for row in table.itertuples():
        channel = curves.y_quantities[curves.all_channels.index(row.channel)]
        quantity = curves.x_quantity if row.Index == "x" else channel
        yours, truth = _amount(row.by_hand, quantity.unit), _amount(row.truth, quantity.unit)
        automatic = _amount(row.automatic, quantity.unit, (row.lower, row.upper))
        rows.append([quantity.name, yours, automatic, *[truth] * known, _factor(row.hand_factor)])
    far, state, reference = table.iloc[0], curves.label(table.state.iloc[0]), curves.label(fit.reference)
    title = "As a prediction"
    question = f"Where does the far end of the {state} curve land on the master curve at {reference}?"
    if curves.x_kind == "time" and far.name == "x" and not far.automatic < far.measured:
        title, duration = "As a long-time prediction", _amount(far.measured, curves.x_quantity.unit)
        question = f"How long would a test at {reference} take to get as far as {duration} did at {state}?"
    headings = ["", "you", "optimizer (95%)", *(["truth", "your error"] if known else ["difference"])]
    return _heading(title) + _aside(question) + _table(headings, rows)


def _amount(value: float, unit: str, limits: Sequence[float] = ()) -> str:
    """A value, and its limits if given. Many seconds are put as hours, days or years."""
    if not math.isfinite(value):
        return "undetermined"
    unit, size = everyday_unit(value, unit)
    interval = " to ".join(_plain_number(limit / size) for limit in limits)
    return f"{_plain_number(value / size)} {unit}".strip() + f" ({interval})" * bool(limits)


def _factor(ratio: float) -> str:
    if not math.isfinite(ratio):
        return "–"
    if 0.5 < ratio < 2:
        return f"{number(100 * (ratio - 1), '+.1f')}%"
    return f"× {_plain_number(ratio)}" if ratio > 1 else f"÷ {_plain_number(1 / ratio)}"


def _plain_number(value: float) -> str:
    return rounded(value) if math.isfinite(value) else "undetermined"


def _estimate(value: float, std: float) -> str:
    return with_error(value, std) if math.isfinite(value) else "undetermined"


def _decades(value: float) -> str:
    return number(value, ".3f")


def _difference(decades: float, sigmas: float) -> str:
    if not math.isfinite(decades):
        return "–"
    in_sigmas = f" ({abs(sigmas):.{int(abs(sigmas) < 10)}f} σ)" if math.isfinite(sigmas) else ""
    return number(decades, "+.3f") + in_sigmas


def _heading(text: str) -> str:
    return f"<h4>{plain(text)}</h4>"


def _aside(text: str) -> str:
    return f'<p class="mcw-aside">{plain(text)}</p>'


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A narrow page stacks each row's cells, and reads their headings from the variables --column-2, …"""

    def cells(tag: str, texts: Sequence[str]) -> str:
        return "".join(f"<{tag}>{plain(text)}</{tag}>" for text in texts)

    body = "".join(f"<tr>{cells('th', row[:1])}{cells('td', row[1:])}</tr>" for row in rows)
    head = f"<thead><tr>{cells('th', headings)}</tr></thead>"
    names = "; ".join(f"--column-{place}: '{plain(text)}'" for place, text in enumerate(headings[1:], 2))
    table = f'<table class="mcw-table" style="{names}">{head}<tbody>{body}</tbody></table>'
    return f'<div class="mcw-scroll">{table}</div>'
