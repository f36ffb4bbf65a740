"""Version 1 had no specimens and no ramps, and b multiplied every channel alike."""

from dataclasses import replace
from typing import Any

import numpy as np

from mcwidgets.fitting.scaling import Scaling
from mcwidgets.workspace.storage.curves import mask_from
from mcwidgets.workspace.storage.options import options_from

from .kinds import described
from .outdated import doubted

_CAUSE = (
    "This fit is from a release that multiplied every channel by b alike. Now a viscosity is divided by aT "
    "too, tan δ and angles are left alone, and a compliance beside a modulus is divided by b."
)


def from_version_1(record: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """Version 1 always wrote `vertical`, so that stays as it was."""
    record = record | {"curves": record["curves"] | {"state_offset": None, "specimens": None}}
    options, fit = options_from(record["options"], given), record["fit"]
    if fit is None or not options.vertical:
        return record
    curves = described(record, options)
    y = Scaling.of(replace(curves, excluded=mask_from(fit["excluded"], len(curves.x))), options).y
    if np.any(y.a_power) or np.any(y.b_power != 1):
        return record | {"fit": fit | {"result": doubted(fit["result"], _CAUSE)}}
    return record
