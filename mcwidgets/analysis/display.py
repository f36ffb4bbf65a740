"""A fit as text and as HTML. Both lead with whether to trust it."""

import math
from dataclasses import dataclass
from html import escape

import pandas as pd

from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State
from mcwidgets.fitting.finding import Finding, leading
from mcwidgets.fitting.options import Options
from mcwidgets.fitting.parameters import Key

_LONG = 1e4  # a larger σ would be written with digits that mean nothing
_ROUNDING = 1e-7  # of a value; so small a σ is what rounding leaves of a lock
_COLOURS = {"good": "#009e73", "doubtful": "#e69f00", "poor": "#d55e00"}


@dataclass(frozen=True)
class Summary:
    """What is shown of a fit; each field is the attribute of `Fit` with that name."""

    curves: Curves
    options: Options
    reference: State
    verdict: str
    findings: list[Finding]
    shifts: pd.DataFrame
    shared: pd.DataFrame
    values: dict[Key, float]
    undetermined: set[Key]
    locked: dict[Key, float]


def with_error(value: float, std: float) -> str:
    """`value ± std`, to the error's second digit."""
    if not _ROUNDING * abs(value) < std < math.inf:
        return f"{value:.4g}"
    if std >= _LONG:
        power = math.floor(math.log10(max(abs(value), std)))
        return f"({with_error(value / 10**power, std / 10**power)})e{power}"
    digits = max(1 - math.floor(math.log10(std)), 0)
    return f"{value:.{digits}f} ± {std:.{digits}f}" if digits < 8 else f"{value:.3e} ± {std:.1e}"


def fit_text(fit: Summary) -> str:
    findings = [f"  - {finding}" for finding in leading(fit.findings)]
    return "\n".join([_headline(fit), *findings, "", _table(fit).to_string(index=False), *_shared(fit)])


def fit_html(fit: Summary) -> str:
    findings = "".join(f"<li>{escape(finding)}</li>" for finding in leading(fit.findings))
    shared = "".join(f"<p>{escape(line)}</p>" for line in _shared(fit))
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f'<p style="border-left: 4px solid {_COLOURS[fit.verdict]}; padding-left: 8px">'
        f"<b>{escape(_headline(fit))}</b></p><ul>{findings}</ul>"
        f"{_table(fit).to_html(index=False, escape=True, border=0)}{shared}</div>"
    )


def _headline(fit: Summary) -> str:
    reference, count = fit.curves.label(fit.reference), len(fit.curves.states)
    return f"Verdict: {fit.verdict} ({count} curves, {fit.options.method} method, reference {reference})"


def _table(fit: Summary) -> pd.DataFrame:
    shifts, undetermined, locked = fit.shifts, fit.undetermined, fit.locked
    columns = {"state": [fit.curves.label(state) for state in fit.curves.states]}
    for kind, shown in (("log10_a", fit.options.horizontal), ("log10_b", fit.options.shows_b(fit.values))):
        if shown:
            rows = zip(fit.curves.states, shifts[kind], shifts[f"{kind}_std"], strict=True)
            columns[kind] = [
                "undetermined"
                if (kind, state) in undetermined
                else with_error(value, std) + " (locked)" * ((kind, state) in locked)
                for state, value, std in rows
            ]
    if any(shifts["flags"]):
        columns["flags"] = list(shifts["flags"])
    return pd.DataFrame(columns)


def _shared(fit: Summary) -> list[str]:
    rows = fit.shared.itertuples()
    return [f"{name} = {with_error(value, std)}{' (locked)' * locked}" for name, value, std, locked in rows]
