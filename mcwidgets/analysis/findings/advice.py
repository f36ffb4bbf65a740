"""A remedy that changes the fit is tried before it is offered."""

import numpy as np

from mcwidgets.fitting.estimate import VERDICTS, Estimate
from mcwidgets.fitting.finding import NOTE, Finding

from .evidence import Evidence
from .on_shifts import step_flags

_LOOSE = {"no overlap", "bridged", "little overlap"}


def vetted(finding: Finding, evidence: Evidence, verdict: str) -> Finding:
    """The finding, without its remedy if that would not help."""
    remedy = finding.remedy
    # Another method judges the curves anew, so its verdict cannot be compared.
    if remedy is None or not remedy.code or "method" in remedy.options:
        return finding
    after = evidence.trial(remedy)
    if after is not None and _does_no_harm(after, evidence, verdict) and _earns_its_data(after, finding):
        return finding
    return Finding(finding.kind, finding.gravity, finding.cause)


def _does_no_harm(after: Estimate, evidence: Evidence, verdict: str) -> bool:
    """It opens no step, leaves none hanging on a few points, and does not worsen the verdict."""
    open_before = evidence.audit.open
    loose_before, loose_after = (
        sum(not _LOOSE.isdisjoint(own) for own in flags or [])
        for flags in (step_flags(evidence), after.step_flags)
    )
    if len(after.open_steps) == len(open_before):
        opens = np.any(after.open_steps & ~open_before)
    else:
        opens = after.open_steps.sum() > open_before.sum()
    return (
        not opens and loose_after <= loose_before and VERDICTS.index(after.verdict) <= VERDICTS.index(verdict)
    )


def _earns_its_data(after: Estimate, finding: Finding) -> bool:
    """Data are left out only if the fault goes with them."""
    if finding.remedy is None or not (finding.remedy.exclude or finding.remedy.exclude_range):
        return True
    return not any(each.kind == finding.kind and each.gravity != NOTE for each in after.findings)
