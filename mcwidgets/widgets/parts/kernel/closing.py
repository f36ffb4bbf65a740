"""Closing a widget with all that it is made of. ipywidgets keeps each alive until it is closed itself."""

from collections.abc import Iterator

import ipywidgets as widgets

from mcwidgets.widgets.parts.runtime import Runtime


class Whole(widgets.VBox):
    """Closes the widgets that it shows or holds, with their layouts, styles, marks and scales.

    A part that it lets go of earlier has to be given to `discard`.
    """

    @property
    def closed(self) -> bool:
        return self.comm is None

    def close(self) -> None:
        if not self.closed:
            super().close()
            discard(*vars(self).values())


def discard(*things: object) -> None:
    """Close every widget in these, the outer ones first: a page must not draw one without its parts."""
    for widget in list(_widgets_in(things, set())):
        widget.close()


def _widgets_in(thing: object, seen: set[int]) -> Iterator[widgets.Widget]:
    if id(thing) in seen:
        return
    seen.add(id(thing))
    if isinstance(thing, widgets.Widget):
        yield thing
    for part in _parts(thing):
        yield from _widgets_in(part, seen)


def _parts(thing: object) -> list[object]:
    if isinstance(thing, Whole | Runtime):  # it sees to its own
        return []
    if isinstance(thing, list | tuple):
        return list(thing)
    if isinstance(thing, dict):
        return list(thing.values())
    # Our axes and layers are no widgets, but hold some.
    if isinstance(thing, widgets.Widget) or type(thing).__module__.startswith("mcwidgets.widgets."):
        return list(vars(thing).values())
    return []
