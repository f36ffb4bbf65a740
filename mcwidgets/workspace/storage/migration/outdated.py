"""The doubt on a stored fit that this release would not make in the same way."""

from typing import Any

from mcwidgets.fitting.estimate import VERDICTS
from mcwidgets.fitting.finding import DOUBT, GRAVITIES, NOTE, Finding, Remedy

OUTDATED = "outdated"


def findings_of(result: dict[str, Any]) -> list[Finding]:
    """Those of version 1 are bare sentences, of which the first gave the verdict."""
    gravest = GRAVITIES[VERDICTS.index(result["verdict"])]
    return [Finding.from_record(each, NOTE if n else gravest) for n, each in enumerate(result["findings"])]


def doubted(result: dict[str, Any], cause: str) -> dict[str, Any]:
    """A Fit's record with the doubt among its findings, and a verdict that is no longer good."""
    doubt = Finding(OUTDATED, DOUBT, cause, Remedy("Search again for new shifts"))
    findings = sorted([doubt, *findings_of(result)], key=lambda finding: -GRAVITIES.index(finding.gravity))
    verdict = VERDICTS[max(VERDICTS.index(result["verdict"]), 1)]
    return result | {"verdict": verdict, "findings": [finding.to_record() for finding in findings]}
