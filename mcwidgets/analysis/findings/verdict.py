"""The verdict on a fit: can these shifts be used with these error bars?"""

from mcwidgets.fitting.estimate import VERDICTS
from mcwidgets.fitting.finding import GRAVITIES, Finding

from . import on_curves, on_instrument, on_kinds, on_shifts, on_vertical
from .advice import vetted
from .evidence import MOST_NAMED, Evidence
from .on_locks import contradicted_locks

# Among findings that are equally grave, the earlier check comes first.
_CHECKS = (*on_kinds.CHECKS, *on_vertical.CHECKS, *on_shifts.CHECKS, *on_curves.CHECKS, *on_instrument.CHECKS)
_FROM_A_LOCK = ("mismatch", "channels disagree", "outlier", "instrument range")


def diagnose(evidence: Evidence) -> tuple[str, list[Finding], list[list[str]]]:
    """The verdict of the gravest finding, the findings from gravest to slightest, and each curve's flags."""
    on_locks = list(contradicted_locks(evidence))
    found = on_locks + [each for check in _CHECKS for each in check(evidence)]
    if on_locks:  # a curve that is held in the wrong place is not to blame for missing the others
        found = [each for each in found if each.finding.kind not in _FROM_A_LOCK]
    found.sort(key=lambda each: -GRAVITIES.index(each.finding.gravity))
    flags: list[list[str]] = [[] for _ in evidence.prepared.curves.states]
    for each in found:
        # A flag points at a few rows. A fact about most of them is said once, in the finding.
        if len(curves := set(each.curves)) <= MOST_NAMED:
            for curve in curves:
                flags[curve] += [each.finding.kind] * (each.finding.kind not in flags[curve])
    verdict = VERDICTS[GRAVITIES.index(found[0].finding.gravity) if found else 0]
    return verdict, [vetted(each.finding, evidence, verdict) for each in found], flags
