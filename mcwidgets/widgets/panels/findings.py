"""The verdict and the findings, in words."""

from html import escape

import ipywidgets as widgets

from mcwidgets.fitting.finding import MOST_SHOWN
from mcwidgets.io.exporting.results import in_words
from mcwidgets.widgets.parts.panel import Panel
from mcwidgets.widgets.parts.text import plain
from mcwidgets.workspace import Workspace

_SUMMARIES = {
    "good": "All {} curves superpose.",
    "doubtful": "Check before you use these shifts.",
    "poor": "Do not use these shifts as they are.",
}


def verdict_html(workspace: Workspace, brief: bool) -> str:
    """A badge and a sentence. A stale Fit's verdict is never given."""
    fit = workspace.current_fit
    if workspace.fit is None:
        badge, text = "no fit", "Drag curves toward each other and press Optimize, or let Auto search."
    elif fit is None:
        badge, text = "stale", "Things have changed since the last fit. Press Optimize for new error bars."
    else:
        badge, text = fit.verdict, _SUMMARIES[fit.verdict].format(len(fit.curves.states))
        if fit.findings:
            count = "One finding" if len(fit.findings) == 1 else f"{len(fit.findings)} findings"
            text += f" {count}: {in_words(fit.findings[0])}" if brief else ""
        elif fit.verdict == "good":
            text = f"{text[:-1]} within their noise."
    tooltip = f' title="{escape(text)}"' if brief else ""  # the status line may cut it short
    kind = badge.replace(" ", "-")
    return (
        f'<span class="mcw-badge mcw-{kind}">{badge.capitalize()}</span><span{tooltip}>{plain(text)}</span>'
    )


class FindingsPanel(Panel):
    """The current Fit's verdict and findings, and the notes on the data."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.report = widgets.HTML().add_class("mcw-findings")
        self.assemble("Findings", self.report)

    def refresh(self) -> None:
        workspace, fit = self.workspace, self.workspace.current_fit
        if not self.changed("report", workspace.curves, workspace.fit, workspace.stale):
            return
        html = f'<p class="mcw-verdict">{verdict_html(workspace, brief=False)}</p>'
        if fit and fit.findings:
            sentences = [in_words(finding) for finding in fit.findings]
            html += _list(sentences[:MOST_SHOWN])
            if rest := sentences[MOST_SHOWN:]:
                html += f"<details><summary>and {len(rest)} more</summary>{_list(rest)}</details>"
        if notes := workspace.curves.notes:
            html += f"<details><summary>Notes on the data ({len(notes)})</summary>{_list(notes)}</details>"
        self.report.value = html


def _list(sentences: list[str]) -> str:
    return f"<ul>{''.join(f'<li>{plain(sentence)}</li>' for sentence in sentences)}</ul>"
