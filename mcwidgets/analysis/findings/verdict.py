"""The verdict on a fit: as grave as its gravest finding."""

from . import on_curves, on_shifts
from .evidence import NOTE, Evidence

_VERDICTS = ("good", "doubtful", "poor")


def diagnose(evidence: Evidence) -> tuple[str, list[str], list[list[str]]]:
    """The verdict, the findings from gravest to slightest, and each curve's flags."""
    checks = (*on_shifts.CHECKS, *on_curves.CHECKS)
    findings = sorted((each for check in checks for each in check(evidence)), key=lambda each: -each.weight)
    flags: list[list[str]] = [[] for _ in evidence.prepared.curves.states]
    for finding in findings:
        for curve in finding.curves:
            if finding.flag not in flags[curve]:
                flags[curve].append(finding.flag)
    return _VERDICTS[findings[0].weight if findings else NOTE], [finding.text for finding in findings], flags
