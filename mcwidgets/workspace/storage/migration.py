"""Saved work of earlier formats, brought to the present one."""

from typing import Any

import numpy as np

from mcwidgets.fitting.finding import DOUBT, Finding, Remedy
from mcwidgets.fitting.options import Options
from mcwidgets.fitting.scaling import Scaling

from .curves import curves_from
from .options import options_from


def from_version_1(record: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """Version 1 always wrote `vertical`, so its meaning stays. Its findings are read as bare sentences."""
    record = record | {"curves": record["curves"] | {"state_offset": None, "specimens": None}}
    options: Options = options_from(record["options"], given)
    scaling = Scaling.of(curves_from(record["curves"]), options)
    if not np.any(scaling.y.a_power):
        return record
    # These shifts were found without dividing the viscosity by aT: keep them, but not as a current result.
    values = {tuple(key): value for key, value in record["values"] if not isinstance(key, str)}
    for entry in record["values"]:
        if not isinstance(entry[0], str) and entry[0][0] == "log10_b":
            entry[1] += scaling.tie * values["log10_a", entry[0][1]]
    if record["fit"] is not None:
        cause = "This fit was saved before viscosities were divided by aT, so its shifts are not aT."
        finding = Finding("viscosity", DOUBT, cause, Remedy("Run it again"))
        record["fit"]["result"] |= {"stopped": True, "verdict": "doubtful", "findings": [finding.to_record()]}
    return record
