"""A one-page HTML report that needs no other file and runs no script."""

import re
from base64 import b64encode
from collections.abc import Iterable
from datetime import date
from html import escape

from mcwidgets.analysis.display import with_error
from mcwidgets.fitting.finding import MOST_SHOWN
from mcwidgets.formats.pictures import figure_bytes
from mcwidgets.formats.text import html_table
from mcwidgets.material.showing import spectrum_section

from .error_bars import budget_cells, budget_sentence, instrument_lines
from .figures import FIGURES, Look
from .measured import measured_lines
from .results import Result, in_words, law_lines, versions, without_hint
from .sections import Section

_STYLE = """
body { color: #222; font: 13px/1.45 system-ui, sans-serif; }
body { margin: 28px auto; max-width: 980px; padding: 0 20px; }
h1 { font-size: 21px; margin: 0; }
h2 { font-size: 14px; margin: 14px 0 4px; }
ul { margin: 4px 0; padding-left: 18px; }
.muted, summary, footer { color: #666; }
.verdict { background: #f5f5f5; border-left: 5px solid #6b7280; margin: 12px 0; padding: 8px 14px; }
.good { border-color: #15803d; } .doubtful { border-color: #b45309; } .poor { border-color: #c62828; }
.columns { display: grid; gap: 0 28px; }
.columns { grid-template-columns: repeat(auto-fit, minmax(min(340px, 100%), 1fr)); }
img { width: 100%; }
.wide { margin: 12px 0; overflow-x: auto; }
pre { font-size: 11px; overflow-x: auto; }
.settings td:first-child { width: 12em; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; width: 100%; }
th, td { border-bottom: 1px solid #e3e3e3; padding: 1px 10px 1px 0; text-align: left; vertical-align: top; }
td:not(:last-child) { white-space: nowrap; }
footer { font-size: 11px; margin-top: 16px; }
@media print {
  body, footer { font-size: 9px; line-height: 1.25; }
  body { margin: 0; padding: 0; }
  h2 { font-size: 11px; margin-top: 8px; }
  .verdict { margin: 8px 0; padding: 4px 10px; }
  .columns { grid-template-columns: 1fr 1fr; }
}
"""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def report_html(result: Result, look: Look) -> str:
    curves = result.curves
    opening = f"{curves.name}: master curve" if curves.name else "Master curve"
    title = f"{opening} of {', '.join(curves.channels)}"
    span = f"{curves.label(curves.states[0])} to {curves.label(curves.states[-1])}"
    summary = f"{len(curves.states)} curves against {curves.x_quantity.label}, {span}"
    notes = f"<h2>Notes on the data</h2>{folded(map(without_hint, curves.notes))}" if curves.notes else ""
    findings = folded(map(in_words, result.findings))
    leading = "".join(_section(one) for one in result.sections.values() if one.leading)
    closing = "".join(_section(one) for one in result.sections.values() if not one.leading)
    body = f"""<div class="muted">{escape(summary)}</div>
<div class="verdict {result.verdict}"><b>Verdict: {result.verdict}</b>{findings}</div>{leading}
<div class="columns">
{_image(result, "master_curve", look)}
{_image(result, "shifts", Look())}
<section><h2>Shift factors{", ± 1σ" if result.fit else ""}</h2>
{html_table(*shift_cells(result))}{shared_table(result)}{_budget(result)}</section>
<section><h2>What was measured</h2>{html_table((), measured_lines(curves))}
{_law(result)}<h2>Options</h2>{html_table((), result.settings().items())}{notes}</section>
</div>
{spectrum_section(result.spectrum) if result.spectrum else ""}{closing}"""
    return page(title, body)


def page(title: str, body: str) -> str:
    """`body` is HTML."""
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(title)}</title>
<style>{_STYLE}</style>
</head>
<body>
<h1>{escape(title)}</h1>
{body}
<footer>{date.today().isoformat()} · {escape(versions())}</footer>
</body>
</html>
"""


def _list(items: Iterable[str]) -> str:
    listed = "".join(f"<li>{escape(item)}</li>" for item in items)
    return listed and f"<ul>{listed}</ul>"


def folded(items: Iterable[str]) -> str:
    """The first few. The rest open on a click, and so take one line on paper."""
    every = list(items)
    rest = every[MOST_SHOWN:]
    more = f"<details><summary>and {len(rest)} more</summary>{_list(rest)}</details>"
    return _list(every[:MOST_SHOWN]) + more * bool(rest)


def _section(section: Section) -> str:
    outcome = section.outcome and f"<b>{escape(section.outcome)}</b>"
    listing = (
        section.listing
        and f"<details><summary>Its text</summary><pre>{escape(section.listing)}</pre></details>"
    )
    body = f"{outcome}{html_table((), section.lines)}{listing}"
    return f'<section class="settings"><h2>{escape(section.title)}</h2>{body}</section>'


def _law(result: Result) -> str:
    lines = [escape(line) for line in law_lines(result)]
    if result.law:
        lines[1] = f"<b>{lines[1].replace('-', '−')}</b>"
    return f"<h2>Shift law</h2>{'<br>'.join(lines)}" * bool(lines)


def _budget(result: Result) -> str:
    """The table opens on a click, as a second row for every curve would not fit the sheet."""
    if (fit := result.fit) is None:
        return ""
    figures = ", ".join(f"{title.lower()} {text}" for title, text in instrument_lines(fit))
    told = f"{budget_sentence(fit)} The instrument's errors, as σ: {figures}."
    section = f"<h2>Where the error bars come from</h2>{escape(told)}"
    if cells := budget_cells(fit):
        summary = "<summary>σ of each log₁₀ a by source, in decades; the squares add up</summary>"
        section += f"<details>{summary}{html_table(cells[0], cells[1:])}</details>"
    return section


def _image(result: Result, name: str, look: Look) -> str:
    image = b64encode(figure_bytes(FIGURES[name](result, look), "svg", dpi=150)).decode()
    return f'<img alt="{name.replace("_", " ")}" src="data:image/svg+xml;base64,{image}">'


def _number(result: Result, key: object, value: float, std: float) -> str:
    if key in result.undetermined:
        return "undetermined"
    return with_error(value, std).replace("-", "−") + " (locked)" * (key in result.locked)


def shift_cells(result: Result) -> tuple[list[str], list[list[str]]]:
    """The headings and the rows."""
    curves, options = result.curves, result.options
    shown = [("log10_a", "log10_a", "log₁₀ a")] * options.horizontal
    shown += [("log10_a", "log10_aT", "log₁₀ aT")] * (options.horizontal and curves.x_kind == "time")
    shown += [("log10_b", "log10_b", "log₁₀ b")] * result.shows_b
    rows = [
        [
            curves.label(row["state"]),
            *(
                _number(result, (kind, row["state"]), row[name], row[f"{kind}_std"])
                for kind, name, _ in shown
            ),
            re.sub("^undetermined(, )?", "", row["flags"])
            or "reference" * (row["state"] == result.reference),
        ]
        for row in result.shifts().to_dict("records")
    ]
    return [curves.state_quantity.name, *(heading for *_, heading in shown), ""], rows


def shared_table(result: Result) -> str:
    rows = [(name, _number(result, name, value, std)) for name, value, std, *_ in result.shared().to_numpy()]
    return f"<h2>Shared parameters</h2>{html_table((), rows)}" if rows else ""
