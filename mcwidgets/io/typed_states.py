"""States as people type them into a field or on a command line."""

import re

from .reading.cells import Cell, is_number, is_text, parse_cell


def parse_states(text: str) -> list[Cell | None]:
    """A typed list of states. With semicolons between them, commas are decimal; `none` leaves a sweep out."""
    if ";" in text or "\n" in text.strip() or "\t" in text:
        cells = [parse_cell(cell, "," if "," in cell else ".") for cell in re.split(r"[;\n\t]", text.strip())]
    else:
        cells = [parse_cell(cell) for cell in (text.split(",") if "," in text else text.split())]
    return [cell if is_number(cell) or is_text(cell) else None for cell in cells if cell != ""]
