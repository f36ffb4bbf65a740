"""A Spectrum as a figure, and as a section of the report."""

from base64 import b64encode
from html import escape
from typing import TYPE_CHECKING

from mcwidgets.analysis.labels import MasterLabels
from mcwidgets.curves.kinds.table import ANGLE, TANGENT
from mcwidgets.curves.quantities import Quantity, shared_label
from mcwidgets.formats.lettering import MATHTEXT, plain
from mcwidgets.formats.text import html_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .model import Spectrum

_COLOURS = ("#31558c", "#c8552d")
_MOST_POINTS = 1500  # in a channel; more would only make the file large


def spectrum_figure(spectrum: "Spectrum") -> "Figure":
    """The model on the master curve; G(t) with its band and the terms; J(t) with its band."""
    from mcwidgets.formats.pictures import ShownFigure  # matplotlib takes a while to load

    figure = ShownFigure(figsize=(10.4, 3.1), layout="constrained")
    master, relaxation, creep = figure.subplots(1, 3)
    curves, on_left = spectrum.curves, {}
    for (name, rows), colour in zip(
        spectrum.comparison().groupby("channel", sort=False), _COLOURS, strict=False
    ):
        quantity, axes = curves.y_quantities[curves.all_channels.index(name)], master
        if quantity.physics.part in (ANGLE, TANGENT):
            axes = master.twinx()
            axes.set_ylabel(plain(quantity.label), color=colour)
        else:
            on_left[name] = quantity
        rows = rows.sort_values("x").iloc[:: 1 + len(rows) // _MOST_POINTS]
        axes.plot(rows["x"], rows["y"], ".", color=colour, markersize=3, alpha=0.5, label=plain(name))
        axes.plot(rows["x"], rows["model"], color="0.1", linewidth=0.8)
    master.set(xlabel=plain(curves.x_quantity.label), ylabel=plain(shared_label(list(on_left.values()))))
    if (fit := spectrum.fit) is not None:
        labels = MasterLabels(curves, fit.options, fit.options.shows_b(fit.values), MATHTEXT)
        master.set(xlabel=labels.x(), ylabel=labels.y(list(on_left)))
    if len(on_left) > 1:
        master.legend(frameon=False, fontsize=8)

    for axes, table, label in zip(
        (relaxation, creep), spectrum.in_time(), time_labels(spectrum), strict=True
    ):
        axes.fill_between(
            table["x"], table["lower"], table["upper"], color=_COLOURS[0], alpha=0.3, linewidth=0
        )
        axes.plot(table["x"], table["y"], color=_COLOURS[0], linewidth=1)
        axes.set(xlabel="t (s)", ylabel=plain(label))
    for axes in (master, relaxation, creep):
        axes.set(xscale="log", yscale="log")
        axes.tick_params(which="both", direction="in", labelsize=8)
    terms = spectrum.terms
    floor = min(terms["modulus"].min(), relaxation.lines[0].get_ydata().min()) / 3
    relaxation.vlines(terms["tau"], floor, terms["modulus"], color=_COLOURS[1], label="terms")
    relaxation.set_ylim(bottom=floor)
    relaxation.legend(frameon=False, fontsize=8)
    return figure


def time_labels(spectrum: "Spectrum") -> tuple[str, str]:
    """For the axes of G(t) and J(t)."""
    (modulus, compliance), unit = spectrum.symbols, spectrum.unit
    reciprocal = unit and (f"1/({unit})" if "/" in unit else f"1/{unit}")
    return Quantity(f"{modulus}(t)", unit).label, Quantity(f"{compliance}(t)", reciprocal).label


def spectrum_section(spectrum: "Spectrum") -> str:
    """HTML for the report's body, in its styles."""
    from mcwidgets.formats.pictures import figure_bytes

    image = b64encode(figure_bytes(spectrum_figure(spectrum), "svg", dpi=150)).decode()
    summary = html_table((), spectrum.summary().items())
    findings = "".join(f"<li>{escape(finding)}</li>" for finding in spectrum.findings)
    rows = ((f"{tau:.5g}", f"{modulus:.5g}") for tau, modulus in spectrum.terms.to_numpy())
    terms = html_table(("τ (s)", Quantity("modulus", spectrum.unit).label), rows)
    return f"""<section><h2>Relaxation spectrum, with 95% bands</h2>
<img alt="relaxation spectrum" src="data:image/svg+xml;base64,{image}">
<div class="columns"><div>{summary}<ul>{findings}</ul></div>{terms}</div>
</section>"""
