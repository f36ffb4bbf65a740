"""The verdict and the findings, in words, with a button for each remedy that needs no more than that."""

import re

import ipywidgets as widgets

from mcwidgets.fitting.finding import MOST_SHOWN, NOTE, Finding, Remedy
from mcwidgets.io.exporting.results import in_words
from mcwidgets.widgets.parts.glossary import TERMS
from mcwidgets.widgets.parts.kernel.runner import Runner
from mcwidgets.widgets.parts.panel import Panel, set_visible
from mcwidgets.widgets.parts.text import Text, plain
from mcwidgets.widgets.parts.wording import for_widgets, remedy_label
from mcwidgets.workspace import Workspace

_SUMMARIES = {
    "good": "All {} curves superpose.",
    "doubtful": "Check before you use these shifts.",
    "poor": "Do not use these shifts as they are.",
}


def verdict_html(workspace: Workspace, brief: bool) -> str:
    """A badge and a sentence; if `brief`, the first sentence of the gravest finding.

    A stale Fit's verdict is never given.
    """
    fit = workspace.current_fit
    if workspace.fit is None:
        badge, text = (
            "no fit",
            "Press Optimize to find the shifts. You may first drag curves into place, or lock them.",
        )
    elif fit is None:
        badge, text = "stale", "Things have changed since the last fit. Press Optimize for new error bars."
    else:
        badge, text = fit.verdict, _SUMMARIES[fit.verdict].format(len(fit.curves.states))
        if fit.findings and brief:
            more = len(fit.findings) - 1
            gravest = for_widgets(re.split(r"(?<=\.) (?=[A-Z])", fit.findings[0].cause)[0])
            text = f"{text} {gravest}" if fit.verdict == "good" else gravest  # the badge warns
            text += f" The Findings tab has {more} more finding{'s' * (more > 1)}." * bool(more)
        elif fit.verdict == "good" and not fit.findings:
            text = f"{text[:-1]} within their noise."
    kind = badge.replace(" ", "-")
    shown = f'<span class="mcw-badge mcw-{kind}" title="{TERMS["verdict"]}">{badge.capitalize()}</span>'
    return f"{shown}<span>{plain(text)}</span>"


class RemedyButton(widgets.Button):
    """Out of sight unless it has a remedy to carry out."""

    def __init__(self, panel: Panel, runner: Runner) -> None:
        super().__init__(tooltip="Do this and search again. One Undo takes both back")
        self._workspace = panel.workspace
        self._remedy: Remedy | None = None
        self.on_click(lambda _: self._remedy and panel.act(runner.apply, self._remedy))
        self.add_class("mcw-remedy")

    def offer(self, finding: Finding | None) -> None:
        self._remedy = remedy = None if finding is None else finding.remedy
        self.description = remedy_label(remedy, self._workspace.curves) if remedy else ""
        set_visible(self, bool(self.description))

    def offer_gravest(self) -> None:
        """The remedy for what keeps the verdict from being good."""
        fit = self._workspace.current_fit
        self.offer(fit.findings[0] if fit and fit.findings and fit.findings[0].gravity != NOTE else None)


class FindingsPanel(Panel):
    """The current Fit's verdict, its findings with their remedies, and the notes on the data.

    A remedy's button calls `Workspace.apply` and then searches as `Workspace.auto` does. One Undo takes both
    back.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Attributes
    ----------
    remedies : list
        The remedies' buttons.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> panel = mc.widgets.FindingsPanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.report, self.notes = (widgets.HTML().add_class("mcw-findings") for _ in range(2))
        self.remedies: list[RemedyButton] = []
        self._rows: list[widgets.VBox] = []
        self._list, self._runner = widgets.VBox(), Runner(self)
        self.more = self.bind(widgets.ToggleButton()).add_class("mcw-remedy")
        self.assemble("Findings", self.report, self._list, self.more, self.notes, self._runner)

    def refresh(self) -> None:
        workspace, fit = self.workspace, self.workspace.current_fit
        if not self.changed("report", workspace.curves, workspace.fit, workspace.stale, self.more.value):
            return
        self.report.value = f'<p class="mcw-verdict">{verdict_html(workspace, brief=False)}</p>'
        findings = fit.findings if fit else []
        self._show(findings if self.more.value else findings[:MOST_SHOWN])
        self.more.description = "Show fewer" if self.more.value else f"and {len(findings) - MOST_SHOWN} more"
        set_visible(self.more, len(findings) > MOST_SHOWN)
        items = [f"<li>{plain(for_widgets(note))}</li>" for note in workspace.curves.notes]
        summary = f"<summary>Notes on the data ({len(items)})</summary>"
        self.notes.value = f"<details>{summary}<ul>{''.join(items)}</ul></details>" * bool(items)

    def _show(self, findings: list[Finding]) -> None:
        while len(self._rows) < len(findings):
            self.remedies.append(RemedyButton(self, self._runner))
            self._rows.append(widgets.VBox([Text("mcw-cause"), self.remedies[-1]]).add_class("mcw-finding"))
        for row, finding in zip(self._rows, [*findings, *[None] * len(self._rows)], strict=False):
            text, button = row.children
            text.text = for_widgets(in_words(finding or ""))
            button.offer(finding)
        self._list.children = self._rows[: len(findings)]
