"""The Python that states what was measured, and the sample's name."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from mcwidgets.curves import Curves
from mcwidgets.curves.quantities import GIVEN, Quantity
from mcwidgets.workspace.snapshot import quantities_of


def statements_code(curves: Curves, restated: frozenset[str]) -> str:
    """For a variable `curves` as it was loaded, which has by itself all that was read from the file."""
    quantities = dict(zip(_keys(curves), quantities_of(curves), strict=True))
    lines = _with_kinds(
        {key: one.kind for key, one in quantities.items() if one.source == GIVEN},
        {key: one.unit for key, one in quantities.items() if "units" in restated},
        curves.deformation if curves.deformation_source == GIVEN else None,
    )
    if curves.name or "name" in restated:
        lines += ["from dataclasses import replace", f"curves = replace(curves, name={curves.name!r})"]
    return "\n".join(lines)


def corrections_code(curves: Curves, bare: Mapping[str, Quantity]) -> str:
    """For curves that were built from columns alone. `bare` has what each column gives by itself.

    What a header or the other columns of a file told has to be stated too, as the file is not there.
    """
    wanted = dict(zip(bare, quantities_of(curves), strict=True))
    units = {key: one.unit for key, one in wanted.items() if one.unit != bare[key].unit}
    kinds = {key: one.kind for key, one in wanted.items() if one.source == GIVEN}
    relabelled = [Quantity(one.name, wanted[key].unit) for key, one in bare.items()]
    for _ in wanted:  # stating one channel may change what is assumed of another
        state, x, *ys = (wanted[k] if k in kinds else one for k, one in zip(bare, relabelled, strict=True))
        unstated: dict[str, Any] = {"deformation": None, "deformation_source": None}
        built = replace(curves, state_quantity=state, x_quantity=x, y_quantities=tuple(ys), **unstated)
        found = dict(zip(bare, quantities_of(built), strict=True))
        kinds |= {key: one.kind for key, one in wanted.items() if one.kind != found[key].kind}
    known = (built.deformation, built.deformation_source) == (curves.deformation, curves.deformation_source)
    return "\n".join(_with_kinds(kinds, units, None if known else curves.deformation))


def _keys(curves: Curves) -> list[str]:
    """The state and x go by their names, unless another column answers to the same."""
    state, x, *ys = quantities_of(curves)
    names = [state.name, x.name, *curves.all_channels, *(y.name for y in ys)]
    own = [one.name if names.count(one.name) == 1 else role for role, one in (("state", state), ("x", x))]
    return [*own, *curves.all_channels]


def _with_kinds(
    kinds: Mapping[str, str | None], units: Mapping[str, str], deformation: str | None
) -> list[str]:
    stated = {"kinds": kinds, "units": units, "deformation": deformation}
    arguments = ", ".join(f"{name}={value!r}" for name, value in stated.items() if value)
    return [f"curves = curves.with_kinds({arguments})"] if arguments else []
