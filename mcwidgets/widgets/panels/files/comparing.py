"""The samples in the user's files, side by side. A click on one opens it."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from html import escape
from typing import Any

import ipywidgets as widgets

from mcwidgets.analysis.formulas import formulas_for
from mcwidgets.comparison import Comparison, compare
from mcwidgets.errors import DataError
from mcwidgets.io.reading.sources import Source
from mcwidgets.widgets.parts.download import Download
from mcwidgets.widgets.parts.jobs import Job
from mcwidgets.widgets.parts.panel import bar, busy, columns, reporting, set_choices, set_visible
from mcwidgets.widgets.parts.table import Markup, table_of
from mcwidgets.widgets.parts.text import Text, plain
from mcwidgets.widgets.parts.wording import for_widgets
from mcwidgets.workspace import Workspace

_HINT = "Click a sample to open it. A constant is given ± 1σ, and a property with its 95% interval."


class Comparing(widgets.VBox):
    """Runs `mc.compare`, whose result is `comparison`, and calls `on_load` with a sample that is opened."""

    def __init__(self, on_load: Callable[[Workspace], Any], on_back: Callable[[], Any]) -> None:
        self.comparison: Comparison | None = None
        self._on_load, self._on_back, self._code = on_load, on_back, ""
        self.title, self.error, self.hint = Text("mcw-title"), Text("mcw-error"), Text("mcw-hint")
        self.job = Job(self)
        self.formula = widgets.Dropdown(description="formula")
        self.formula.observe(lambda _: self._act(self._draw_table), "value")
        self.workbook = Download(
            "Workbook", partial(self._file, "xlsx"), "The table, the shifts and the curves"
        )
        self.report = Download("Report", partial(self._file, "html"), "The table and the figure on one page")
        self.table = Markup(lambda message: self._act(self.open_sample, int(message["index"]))).add_class(
            "mcw-survey"
        )
        self.image, self.notes = widgets.Image(), widgets.HTML().add_class("mcw-findings")
        back = self.button("Back to the files", "Leave the comparison", self._leave)
        self._controls = bar(self.formula, self.workbook, self.report)
        self._results = widgets.VBox([self.table, self.hint, columns(self.image, self.notes)]).add_class(
            "mcw-stack"
        )
        head = bar(self.title, self.job, self._controls, back).add_class("mcw-head")
        super().__init__([head, self.error, self._results])
        self.add_class("mcw-stack").add_class("mcw-comparing")

    def start(self, files: list[Source], by: str, arguments: dict[str, Any]) -> None:
        """`arguments` are those of `mc.read`."""

        def work(progress: Callable[[Any], bool]) -> Comparison:
            comparison = compare(files, by, progress=progress, **arguments)
            comparison.results()  # here, as it takes a while
            return comparison

        names = [file.name for file in files]
        given = [
            repr(names if names[1:] else names[0]),
            *(f"{k}={v!r}" for k, v in ({"by": by} | arguments).items()),
        ]
        self.comparison, self.error.text, self._code = (
            None,
            "",
            f"comparison = mc.compare({', '.join(given)})",
        )
        self.redraw()
        self.title.text = "Fitting each sample"
        self.job.start(work, lambda comparison: setattr(self, "comparison", comparison))

    def open_sample(self, index: int) -> None:
        """Go on with one sample and its fit, counting from 0."""
        if self.comparison is None:
            raise DataError("There is no comparison yet.")
        sample = self.comparison.samples[index]
        if sample not in self.comparison.fits:
            raise DataError(self.comparison.failures[sample])
        self._on_load(Workspace.from_fit(self.comparison.fits[sample]))

    def redraw(self) -> None:
        comparison = self.comparison
        for part in (self._controls, self._results):
            set_visible(part, comparison is not None)
        self.title.text = f"Comparison of {comparison.title}" if comparison else "No comparison"
        if comparison is None:
            return
        from mcwidgets.formats.pictures import figure_bytes  # matplotlib takes a while to load

        suited = [model for fit in list(comparison.fits.values())[:1] for model in formulas_for(fit.curves)]
        set_choices(self.formula, [("none", ""), *((model.title, model.name) for model in suited)], "")
        self.hint.text, self.image.value = _HINT, b""
        with self.reporting():
            self._draw_table()
            self.image.value = figure_bytes(comparison.plot(), "png", dpi=200)
        set_visible(self.image, bool(self.image.value))

    def reporting(self) -> AbstractContextManager[None]:
        return reporting(self.error)

    def button(self, label: str, tooltip: str, gesture: Callable[[], Any]) -> widgets.Button:
        button = widgets.Button(description=label, tooltip=tooltip)
        button.on_click(lambda _: self._act(gesture))
        return button

    def _leave(self) -> None:
        self.job.cancel()
        self._on_back()

    def _draw_table(self) -> None:
        if (comparison := self.comparison) is None:
            return
        formula = self.formula.value or None
        heading, *rows = comparison.cells(formula=formula)
        body = (
            [
                f'<button data-open="{index}" title="Open {escape(name)}">{plain(name)}</button>',
                *map(plain, rest),
            ]
            for index, (name, *rest) in enumerate(rows)
        )
        self.table.value = table_of([f"<div>{plain(text)}</div>" for text in heading], body)
        results = comparison.results(formula=formula)
        causes = ((comparison.name_of(name), " ".join(results[name].causes)) for name in comparison.samples)
        items = "".join(
            f"<li><b>{plain(name)}</b>: {plain(for_widgets(cause))}</li>" for name, cause in causes if cause
        )
        code = f"{self._code}\ncomparison.table({f'{formula=}' if formula else ''})"
        self.notes.value = (
            f"<ul>{items}</ul><details><summary>As code</summary><pre>{plain(code)}</pre></details>"
        )

    def _file(self, extension: str) -> tuple[str, bytes]:
        assert self.comparison is not None
        return f"comparison.{extension}", self.comparison.render(
            extension, formula=self.formula.value or None
        )

    def _act(self, gesture: Callable[..., Any], *arguments: Any) -> None:
        self.error.text = ""
        with self.reporting(), busy(self):
            gesture(*arguments)
