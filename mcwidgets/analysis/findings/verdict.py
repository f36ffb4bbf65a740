"""The verdict on a fit: can these shifts be used with these error bars?"""

from mcwidgets.fitting.estimate import VERDICTS
from mcwidgets.fitting.finding import GRAVITIES, Finding

from . import on_curves, on_kinds, on_shifts, on_vertical
from .evidence import MOST_NAMED, Evidence


def diagnose(evidence: Evidence) -> tuple[str, list[Finding], list[list[str]]]:
    """The verdict of the gravest finding, the findings from gravest to slightest, and each curve's flags."""
    checks = (*on_kinds.CHECKS, *on_vertical.CHECKS, *on_shifts.CHECKS, *on_curves.CHECKS)
    found = [each for check in checks for each in check(evidence)]
    found.sort(key=lambda each: -GRAVITIES.index(each.finding.gravity))
    flags: list[list[str]] = [[] for _ in evidence.prepared.curves.states]
    for each in found:
        # A flag points at a few rows. A fact about most of them is said once, in the finding.
        if len(curves := set(each.curves)) <= MOST_NAMED:
            for curve in curves:
                flags[curve] += [each.finding.kind] * (each.finding.kind not in flags[curve])
    findings = [each.finding for each in found]
    return VERDICTS[GRAVITIES.index(findings[0].gravity) if findings else 0], findings, flags
