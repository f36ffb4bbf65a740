"""Saved work of earlier formats, brought to the present one."""

from dataclasses import replace
from typing import Any

import numpy as np

from mcwidgets.fitting.estimate import VERDICTS
from mcwidgets.fitting.finding import DOUBT, GRAVITIES, Finding, Remedy
from mcwidgets.fitting.scaling import Scaling

from .curves import curves_from, mask_from
from .options import options_from

_OUTDATED = Finding(
    "outdated",
    DOUBT,
    "This fit is from a release that multiplied every channel by b alike. Now a viscosity is divided by aT "
    "too, tan δ and angles are left alone, and a compliance beside a modulus is divided by b.",
    Remedy("Search again for new shifts"),
)


def from_version_1(record: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """Every value, lock and error bar stays. Version 1 always wrote `vertical`, so that stays too."""
    record = record | {"curves": record["curves"] | {"state_offset": None, "specimens": None}}
    options = options_from(record["options"], given)
    if record["fit"] is None or not options.vertical:
        return record
    curves = curves_from(record["curves"])
    scaling = Scaling.of(
        replace(curves, excluded=mask_from(record["fit"]["excluded"], len(curves.x))), options
    )
    if np.any(scaling.y.a_power) or np.any(scaling.y.b_power != 1):
        result = record["fit"]["result"]
        result |= _untied(result, scaling.tie) | _doubted(result)
    return record


def _untied(result: dict[str, Any], tie: float) -> dict[str, Any]:
    """A stored step in b is now the part beyond `tie` times the step in a."""
    steps = np.arange(len(result["flags"]) - 1)
    change = np.eye(len(result["unknowns"]))
    change[len(steps) + steps, steps] = -tie
    matrices = {
        name: change @ np.array(result[name], float) @ change.T for name in ("covariance", "ignorance")
    }
    return {"unknowns": change @ np.array(result["unknowns"], float), **matrices}


def _doubted(result: dict[str, Any]) -> dict[str, Any]:
    """The findings of version 1 are bare sentences, of which the first gave the verdict."""
    rank = VERDICTS.index(result["verdict"])
    first = [Finding.from_record(text, GRAVITIES[rank]) for text in result["findings"][:1]]
    leading = sorted([_OUTDATED, *first], key=lambda finding: -GRAVITIES.index(finding.gravity))
    findings = [*(finding.to_record() for finding in leading), *result["findings"][1:]]
    return {"verdict": VERDICTS[max(rank, 1)], "findings": findings}
