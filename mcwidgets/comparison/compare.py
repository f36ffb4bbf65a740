"""Several samples, each fitted at one reference."""

import inspect
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, replace
from html import escape
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pandas as pd

from mcwidgets.checks import check_keywords, check_text, check_type
from mcwidgets.choices import Auto, FormulaName, LawName, Scale, XKind
from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.curves.printing import Printable
from mcwidgets.curves.quantities import Quantity
from mcwidgets.curves.typed import as_number, as_typed
from mcwidgets.engine.progress import Stopped
from mcwidgets.errors import DataError, assumptions_shown
from mcwidgets.fit import Fit
from mcwidgets.formats.text import html_table
from mcwidgets.io.reading.request import Request
from mcwidgets.running.reporting import Reporter
from mcwidgets.superpose import superpose

from .points import master_points
from .results import Locks, SampleResult, results_of
from .samples import Samples, common_reference, samples_of, with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SECOND_STAGE = (
    "These are master curves, taken as measured. The σ of a fit to them leaves out the errors of the shifts "
    "that made them."
)


def compare(
    source: Any, by: str | None = None, reference: State | None = None, **options: Any
) -> "Comparison":
    """Fit several samples at one reference, to see them side by side.

    Parameters
    ----------
    source : files, DataFrame or dict
        Whatever `read` takes, or a dict from each sample's label to its Curves or its Fit.
    by : str, optional
        The label that tells the samples apart, as `survey` shows it. By default it is the one that keeps
        `read` from taking them for one sample. For a dict, it names the keys: "Salt (M)".
    reference : float or str, optional
        The state of all the master curves. By default it is one that all samples cover.
    **options
        Arguments of `read` and of `superpose`.

    Returns
    -------
    Comparison
        The fits. A sample that cannot be read or fitted is listed with the cause, and stops no other.

    Examples
    --------
    >>> samples = {"first": mc.datasets.melt(seed=1).curves, "second": mc.datasets.melt(seed=2).curves}
    >>> comparison = mc.compare(samples, reference=140)
    >>> comparison.table()["verdict"].tolist()
    ['good', 'good']
    """
    reading = {field.name: options.pop(field.name) for field in fields(Request) if field.name in options}
    known = [*(field.name for field in fields(Request)), *list(inspect.signature(superpose).parameters)[1:]]
    check_keywords("compare", options, known)
    check_type("by", by, str | Integral | None, "the name of a label")
    check_type("reference", as_typed(reference), str | Real | None, "one state")
    return compare_samples(*samples_of(source, by, reading), reference, options)


def compare_samples(
    samples: Samples, label: Quantity, reference: Any, options: dict[str, Any]
) -> "Comparison":
    readable = [
        one.curves if isinstance(one, Fit) else one
        for one in samples.values()
        if not isinstance(one, DataError)
    ]
    if not readable:
        raise DataError(f"No sample could be read. {next(iter(samples.values()), 'There is none.')}")
    given = [one.reference for one in samples.values() if isinstance(one, Fit)]
    if reference is None:
        reference = (
            given[0] if len(given) == len(readable) and len(set(given)) == 1 else common_reference(readable)
        )
    state = with_unit(reference, readable[0].state_quantity.unit)

    fits, failures = {}, {}
    with Reporter(options.get("progress")) as reporter:
        for index, (name, sample) in enumerate(samples.items()):

            def report(iterate: Any, index: int = index) -> None:
                stage, share = (
                    f"sample {index + 1} of {len(samples)}",
                    (index + iterate.fraction) / len(samples),
                )
                reporter.send(stage, share, values=dict, loss=np.nan)

            try:
                fits[name] = _fitted(sample, state, options | {"progress": report})
            except DataError as error:
                failures[name] = str(error)
    return Comparison(fits, failures, list(samples), label)


def _fitted(sample: Curves | Fit | DataError, reference: Any, options: Mapping[str, Any]) -> Fit:
    if isinstance(sample, DataError):
        raise sample
    curves = sample.curves if isinstance(sample, Fit) else sample
    if not curves.state_quantity.unit and not isinstance(curves.all_states[0], str):
        reference = as_number(reference, "") if as_number(reference, "") is not None else reference
    if isinstance(sample, Fit):
        return sample.with_reference(reference)
    fit = superpose(sample, reference=reference, **options)
    if fit.stopped:
        raise Stopped
    return fit


class Comparison(Printable):
    """Samples side by side. Made by `compare`; `export` writes it as .xlsx, .html, .csv or a figure.

    Attributes
    ----------
    fits : dict
        Each sample's Fit, by its label.
    failures : dict
        For each sample without a Fit, the cause.
    samples : list
        All the labels, in order.
    label : Quantity
        What the labels are, with their unit.

    Examples
    --------
    >>> samples = {"fresh": mc.datasets.melt(seed=1).curves, "aged": mc.datasets.melt(seed=2).curves}
    >>> mc.compare(samples, reference=140)
    Comparison of 2 samples at 140 °C
      fresh: good
      aged: good
    """

    def __init__(self, fits: dict[Any, Fit], failures: dict[Any, str], samples: list[Any], label: Quantity):
        self.fits, self.failures, self.samples, self.label = fits, failures, samples, label
        self._results: dict[str, dict[Any, SampleResult]] = {}

    def table(
        self, law: LawName | Auto | None = "auto", formula: FormulaName | None = None, locked: Locks = None
    ) -> pd.DataFrame:
        """One row for each sample, with its `verdict`, its law's constants and its properties.

        Parameters
        ----------
        law : str or None
            The shift law. "auto" is the one that the fits followed; or else, for temperatures, Arrhenius if
            it holds for most samples, and WLF if not.
        formula : str, optional
            Adds the constants of this formula.
        locked : dict, optional
            Those of its constants that are held, with their values.

        Returns
        -------
        pandas.DataFrame
            A constant has a column `_std` beside it, and a property `_lower` and `_upper`. `attrs["units"]`
            has their units. A sample that failed has the verdict "failed", and its `cause`; for others,
            that is the gravest doubt.
        """
        results = self.results(law, formula, locked)
        rows = [results[name].row() for name in self.samples]
        table = pd.DataFrame(rows, pd.Index(self.samples, name=self.label.name, tupleize_cols=False))
        table = table[[*table.columns.drop("cause"), "cause"]]
        table.attrs["units"] = {
            name: cell.unit for one in results.values() for name, cell in one.cells.items()
        }
        return table

    def plot(self, ax: "Axes | None" = None) -> "Figure":
        """Draw the master curves in one figure, with a colour for each sample.

        Parameters
        ----------
        ax
            The matplotlib axes to draw in; by default new ones.

        Returns
        -------
        matplotlib.figure.Figure
            The figure.
        """
        from .showing import comparison_figure  # matplotlib takes a while to load

        return comparison_figure(self, ax)

    def curves(self) -> Curves:
        """The master curves as new measurements, for a second `superpose` across the samples.

        The σ of that fit leaves out the errors of the first shifts.

        Returns
        -------
        Curves
            One curve for each sample, with its label as the state.
        """
        points, model = master_points(self.fits)
        quantities = dict(zip(model.channels, model.channel_quantities, strict=True))
        state = self.label.label if self.label.label not in (*quantities, "x") else "sample"
        wide = points.assign(row=points.groupby(["sample", "channel", "x"], sort=False).cumcount())
        wide = wide.pivot(index=["sample", "x", "row"], columns="channel", values="y").reset_index()
        order = [name for name in self.samples if name in self.fits]
        labels = wide["sample"].map(dict(enumerate(order)))
        is_text = any(isinstance(name, str) for name in order)
        wide[state] = (
            pd.Categorical(labels.map(str), list(map(str, order)), ordered=True) if is_text else labels
        )
        curves = Curves.from_frame(
            wide,
            state,
            "x",
            list(quantities),
            x_kind=cast(XKind, model.x_kind),
            x_scale=cast(Scale, model.x_scale),
            y_scale={name: cast(Scale, model.scale_of(name)) for name in quantities},
        )
        return replace(
            curves.only(np.isfinite(curves.y)),
            x_quantity=model.x_quantity,
            y_quantities=model.channel_quantities,
            deformation=model.deformation,
            deformation_source=model.deformation_source,
            source_notes=(_SECOND_STAGE,),
        )

    def results(
        self, law: LawName | Auto | None = "auto", formula: FormulaName | None = None, locked: Locks = None
    ) -> dict[Any, SampleResult]:
        """What `table` is made of.

        Parameters
        ----------
        law, formula, locked
            As for `table`.

        Returns
        -------
        dict
            A record for each sample.
        """
        check_text("a name, or None", law=law)
        if not callable(formula):
            check_text("a name, or None", formula=formula)
        check_type("locked", locked, Mapping | None, 'a dict from a constant to its value, such as {"m": 1}')
        key = repr((law, formula, locked or None))
        if key not in self._results:
            chosen = self._usual_law() if law == "auto" else law
            self._results[key] = results_of(self.fits, self.failures, chosen, formula, locked)
        return self._results[key]

    def render(
        self,
        extension: str,
        law: LawName | Auto | None = "auto",
        formula: FormulaName | None = None,
        locked: Locks = None,
    ) -> bytes:
        """What `export` writes.

        Parameters
        ----------
        extension
            The format, such as "xlsx".
        law, formula, locked
            As for `table`.

        Returns
        -------
        bytes
            The file's content.
        """
        from .showing import comparison_bytes

        return comparison_bytes(self, extension, law=law, formula=formula, locked=locked)

    def cells(
        self, law: LawName | Auto | None = "auto", formula: FormulaName | None = None, locked: Locks = None
    ) -> list[list[str]]:
        """The table in words.

        Parameters
        ----------
        law, formula, locked
            As for `table`.

        Returns
        -------
        list of list of str
            The headings, and then a row for each sample.
        """
        results = self.results(law, formula, locked)
        columns = {name: cell for one in results.values() for name, cell in one.cells.items()}
        rows = [
            [self.name_of(name), one.verdict, *(str(one.cells.get(column, "")) for column in columns)]
            for name, one in ((name, results[name]) for name in self.samples)
        ]
        return [[self.label.name, "verdict", *(cell.heading for cell in columns.values())], *rows]

    def name_of(self, sample: Any) -> str:
        """A sample's label as text.

        Parameters
        ----------
        sample
            One of `samples`.

        Returns
        -------
        str
            The label, with its unit.
        """
        return (
            sample
            if isinstance(sample, str)
            else f"{sample:g} {self.label.unit}".strip()
            if isinstance(sample, Real)
            else str(sample)
        )

    @property
    def title(self) -> str:
        """How many samples there are, and their reference."""
        at = "".join(f" at {fit.curves.label(fit.reference)}" for fit in list(self.fits.values())[:1])
        return f"{len(self.samples)} sample{'s' * (len(self.samples) != 1)}{at}"

    def _usual_law(self) -> LawName | None:
        fits = list(self.fits.values())
        if followed := next((fit.options.law for fit in fits if fit.options.law), None):
            return cast(LawName, followed)
        if not fits or any(fit.curves.state_quantity.kind != "temperature" for fit in fits):
            return None
        rejected = 0
        for fit in fits:
            with suppress(DataError), assumptions_shown():
                rejected += fit.shift_law("arrhenius").rejected and len(fit.curves.states) > 3
        return "wlf" if rejected >= len(fits) / 2 else "arrhenius"

    def __repr__(self) -> str:
        verdicts = {name: fit.verdict for name, fit in self.fits.items()}
        lines = (
            f"  {self.name_of(n)}: {verdicts.get(n) or f'failed. {self.failures[n]}'}" for n in self.samples
        )
        return "\n".join([f"Comparison of {self.title}", *lines])

    def _repr_html_(self) -> str:
        heading, *rows = self.cells()
        failures = "".join(
            f"<p>{escape(f'{self.name_of(name)}: {cause}')}</p>" for name, cause in self.failures.items()
        )
        return f"<div><b>{escape(self.title)}</b>{html_table(heading, rows)}{failures}</div>"
