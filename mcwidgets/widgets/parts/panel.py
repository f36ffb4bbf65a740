"""What all panels share: following a Workspace, and showing what went wrong instead of raising it."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

import ipywidgets as widgets

from mcwidgets.curves.printing import Printable
from mcwidgets.errors import DataError, assumptions_shown
from mcwidgets.workspace import Workspace

from .kernel.closing import Whole
from .kernel.loading import Loader, gps_at_hand
from .runtime import Runtime
from .text import Text
from .wording import for_widgets


class Panel(Whole, Printable):
    """A view of a Workspace. A subclass makes its widgets, calls `assemble`, and draws in `refresh`."""

    def __init__(self, workspace: Workspace) -> None:
        if not isinstance(workspace, Workspace):
            raise DataError(f"{type(self).__name__} takes a Workspace. Make one with mc.Workspace(curves).")
        super().__init__()
        self.workspace = workspace
        self._runtime = Runtime.serving(self)
        self.heading = Text("mcw-title")
        self.error = Text("mcw-error")
        self._seen: dict[str, tuple[Any, ...]] = {}
        self._refreshing = False
        self._following = False
        self._loader: Loader | None = None
        self.add_class("mcw-panel")

    def assemble(self, title: str, *body: widgets.Widget, controls: Sequence[widgets.Widget] = ()) -> None:
        """Lay the panel out, draw it, and from now on redraw it whenever the Workspace changes."""
        self.heading.text = title
        head = [bar(self.heading, *controls).add_class("mcw-head")] if title else []
        self.children = [self._runtime, *head, *body, self.error]
        self.follow(True)

    def refresh(self) -> None:
        """Make the panel show the Workspace as it is now."""
        raise NotImplementedError

    def follow(self, following: bool) -> None:
        """Start or stop redrawing. A panel that is out of sight need do no work."""
        if following != self._following:
            self._following = following
            change = self.workspace.observe if following else self.workspace.unobserve
            change(self._on_change, ["revision", "selected"])
            if following:
                self.redraw()

    def gps_ready(self) -> bool:
        """Whether `refresh` may draw what needs a GP. If not, it is called again as soon as it may."""
        if gps_at_hand():
            return True
        if self._loader is None:
            self._loader = Loader(self.redraw)
            self.children = [self._loader, *self.children]
        return False

    def redraw(self) -> None:
        if self.closed:
            return
        refreshing, self._refreshing = self._refreshing, True
        try:
            with self.reporting():
                try:
                    self.refresh()
                except Exception:
                    self._seen.clear()
                    raise
        finally:
            self._refreshing = refreshing

    def changed(self, topic: str, *inputs: Any) -> bool:
        """Whether these inputs differ from last time's, so that `topic` has to be drawn again."""
        before, self._seen[topic] = self._seen.get(topic), inputs
        return before != inputs

    def reporting(self) -> AbstractContextManager[None]:
        return reporting(self.error)

    def act(self, gesture: Callable[..., Any], *args: Any) -> None:
        """Carry out what the user asked for. If it is refused, say why and put the controls back."""
        self.error.text = ""
        with self.reporting(), nullcontext() if self.workspace.previewing else busy(self):  # not in mid-drag
            gesture(*args)
        if self.error.text:
            self.redraw()

    def pick(self, message: Mapping[str, Any]) -> None:
        """Select the curve that a script's message names."""
        self.act(self.workspace.set_trait, "selected", self.workspace.curves.all_states[message["curve"]])

    def bind(self, control: widgets.Widget, gesture: Callable[[Any], Any] | None = None) -> Any:
        """When the user, and not `refresh`, changes a control: call `gesture(value)`, or else redraw."""

        def on_value(change: Any) -> None:
            if not self._refreshing:
                self.act(gesture or (lambda _: self.redraw()), change["new"])

        control.observe(on_value, "value")
        return control

    def button(self, label: str, tooltip: str, gesture: Callable[[], Any]) -> widgets.Button:
        button = widgets.Button(description=label, tooltip=tooltip)
        button.on_click(lambda _: self.act(gesture))
        return button

    def close(self) -> None:
        """Stop following the Workspace, end any work in the background, and close every part."""
        if getattr(self, "_following", False):  # also called on a panel whose construction failed
            self.follow(False)
        super().close()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} on {getattr(self, 'workspace', None)!r}>"

    def _on_change(self, _: Any) -> None:
        self.error.text = ""
        self.redraw()


@contextmanager
def reporting(line: Text) -> Iterator[None]:
    """Show an error on this line: raised from a callback, it would reach nobody.

    What is assumed raises no warning meanwhile, as the panels show it among their findings and notes.
    """
    try:
        with assumptions_shown():
            yield
    except DataError as error:
        line.text = for_widgets(str(error))
    except Exception as error:
        logging.getLogger("mcwidgets").exception("A widget's callback failed")
        line.text = f"{type(error).__name__}: {error}"


@contextmanager
def busy(widget: widgets.DOMWidget) -> Iterator[None]:
    """The stylesheet shows a moving stripe if this lasts."""
    widget.add_class("mcw-busy")
    try:
        yield
    finally:
        widget.remove_class("mcw-busy")


def panels_in(widget: widgets.Widget) -> Iterator[Panel]:
    """The outermost panels among a widget's descendants."""
    for child in getattr(widget, "children", ()):
        if isinstance(child, Panel):
            yield child
        else:
            yield from panels_in(child)


def bar(*controls: widgets.Widget) -> widgets.Box:
    """A row of controls that wraps."""
    return widgets.Box(controls).add_class("mcw-bar")


def columns(*parts: widgets.Widget) -> widgets.Box:
    """Side by side where there is room, else one above the other."""
    return widgets.Box(parts).add_class("mcw-columns")


def form(*rows: widgets.Widget) -> widgets.VBox:
    """Controls and text, one above the other."""
    return widgets.VBox(rows).add_class("mcw-form")


def set_visible(widget: widgets.Widget, visible: bool) -> None:
    widget.layout.display = None if visible else "none"


def set_class(widget: widgets.Widget, name: str, present: bool) -> None:
    (widget.add_class if present else widget.remove_class)(name)


def set_choices(control: widgets.Widget, choices: Sequence[tuple[str, Any]], value: Any = None) -> None:
    """Give a dropdown these (label, value) choices, and `value`; or else keep its value if it can."""
    values = [choice for _, choice in choices]
    wanted = next((choice for choice in (value, control.value) if choice in values), next(iter(values), None))
    with control.hold_sync():
        if tuple(control.options) != tuple(choices):
            control.options = tuple(choices)
        control.value = wanted
