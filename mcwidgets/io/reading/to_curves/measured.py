"""What the files say was measured, beyond the names of the columns that are read."""

from collections.abc import Sequence
from dataclasses import replace

from mcwidgets.curves import Curves
from mcwidgets.curves.kinds import identify, recognize
from mcwidgets.curves.kinds.deformation import deformation_in_header, modulus_in_header, sample_in_header
from mcwidgets.curves.kinds.naming import kind_of_row
from mcwidgets.curves.quantities import GIVEN, READ, Quantity
from mcwidgets.io.reading.request import Request
from mcwidgets.io.reading.to_tables.tables import Column, Table
from mcwidgets.io.reading.words.preamble import LINE, split_line

from .label import Label


def quantity_of(name: str, found: Column | Label) -> Quantity:
    """Where the other columns or the values showed what a name stands for, as for a bare `t`, that holds."""
    kind = kind_of_row(found.quantity)
    if kind and found.quantity != identify(name, found.unit):
        return Quantity(name, found.unit, kind=kind, source=READ)
    return Quantity(name, found.unit)


def with_header(curves: Curves, tables: Sequence[Table], request: Request) -> Curves:
    """The curves with what all the tables' headers agree on, and then with what the user states."""
    tables = list(dict.fromkeys(tables))
    deformations = {deformation_in_header(_lines(t), _titles(t), (c.name for c in t.columns)) for t in tables}
    moduli = {modulus_in_header(_lines(table), _titles(table)) for table in tables}
    names = {sample_in_header(_lines(table)) for table in tables}
    if deformation := _agreed(deformations):
        curves = replace(curves, deformation=deformation, deformation_source=READ)
    if kind := _agreed(moduli):
        ys = [replace(y, kind=kind, source=READ) if _is_plain_modulus(y) else y for y in curves.y_quantities]
        curves = replace(curves, y_quantities=tuple(ys))
    if request.x_kind and curves.x_quantity.kind is None:
        curves = replace(curves, x_quantity=replace(curves.x_quantity, source=GIVEN))
    curves = replace(curves, name=_agreed(names) if request.name is None else request.name)
    return curves.with_kinds(deformation=request.deformation)


def _is_plain_modulus(y: Quantity) -> bool:
    return y.kind == "relaxation modulus" and y.source != GIVEN and recognize(y.name, y.unit) == "modulus"


def _lines(table: Table) -> dict[str, str]:
    """In a short header, a line with an unfamiliar name passes for a title."""
    named = {key.removesuffix(LINE): text for key, text in table.labels.items() if key.endswith(LINE)}
    return dict(map(split_line, _titles(table))) | named


def _titles(table: Table) -> list[str]:
    return [text for key, text in table.labels.items() if key.split()[0] == "title"]


def _agreed(found: set[str | None] | set[str]) -> str:
    said = [each for each in found if each]
    return said[0] if len(said) == 1 else ""
