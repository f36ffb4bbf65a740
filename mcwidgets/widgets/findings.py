"""The verdict and the findings, in words."""

import ipywidgets as widgets

from ..workspace import Workspace
from .panel import Panel
from .text import plain


def verdict_html(workspace: Workspace, brief: bool) -> str:
    """A badge and a sentence. A stale Fit's verdict is never given."""
    fit = workspace.current_fit
    if workspace.fit is None:
        badge, text = "no fit", "Drag curves toward each other and press Optimize, or let Auto search."
    elif fit is None:
        badge, text = "stale", "Things have changed since the last fit. Press Optimize for new error bars."
    else:
        badge, findings = fit.verdict, fit.findings
        text = (
            findings[0] if findings else f"All {len(fit.curves.states)} curves superpose within their noise."
        )
        if len(findings) > 1:
            text = f"{len(findings)} findings. {text}" if brief else ""
    kind = badge.replace(" ", "-")
    return f'<span class="mcw-badge mcw-{kind}">{badge.capitalize()}</span><span>{plain(text)}</span>'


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
        if fit and len(fit.findings) > 1:
            html += _list(fit.findings)
        if notes := workspace.curves.notes:
            html += f"<details><summary>Notes on the data ({len(notes)})</summary>{_list(notes)}</details>"
        self.report.value = html


def _list(sentences: list[str]) -> str:
    return f"<ul>{''.join(f'<li>{plain(sentence)}</li>' for sentence in sentences)}</ul>"
