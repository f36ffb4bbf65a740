"""Tables that Python writes as HTML, and whose controls report back to it."""

from collections.abc import Iterable, Sequence

import traitlets

from .script import Script, static


class Markup(Script):
    """Shows `value`. The script lists the `data-` attributes that make an element send a message."""

    _esm = static("markup.js")

    value = traitlets.Unicode().tag(sync=True)


def table_of(header: Sequence[str], rows: Iterable[Iterable[str]]) -> str:
    """From cells that are HTML already."""
    head = "".join(f"<th>{cell}</th>" for cell in header)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f'<table class="mcw-table"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
