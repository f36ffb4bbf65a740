"""A row for each state and shared parameter: value ± σ, number box, nudges, lock, show and use."""

from typing import Any

from mcwidgets.curves.columns import State
from mcwidgets.errors import DataError
from mcwidgets.widgets.parts.glossary import explained
from mcwidgets.widgets.parts.palette import state_colours
from mcwidgets.widgets.parts.panel import Panel, set_class
from mcwidgets.widgets.parts.readouts import Readouts, parameter_name, shifts_in_use
from mcwidgets.widgets.parts.script import Message, Script, page_id, static
from mcwidgets.widgets.parts.shift_names import has_two_names, shown_shift
from mcwidgets.widgets.parts.text import number
from mcwidgets.workspace import Workspace
from mcwidgets.workspace.snapshot import SHIFTS, Key

NUDGE = 0.01  # decades, or of a shared parameter's range


class Rows(Script):
    _esm = static("link.js", "table.js")


class ShiftTable(Panel):
    """A row for each state and shared parameter, with its value ± σ and its flags.

    Typing or nudging a value calls `Workspace.set_values`, and the padlock calls `Workspace.lock` and
    `Workspace.unlock`. The box *show* calls `Workspace.hide` and `Workspace.show`, and *use* calls
    `Workspace.exclude` and `Workspace.include`. A click on a row sets `Workspace.selected`.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.
    show_fit
        If False, nothing of a Fit reaches the page.
    tools
        If False, the locks and the boxes *show* and *use* are left out.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> panel = mc.widgets.ShiftTable(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace, *, show_fit: bool = True, tools: bool = True) -> None:
        super().__init__(workspace)
        self._show_fit = show_fit
        self._tools = tools
        self.rows = Rows(lambda message: self.act(self._on_gesture, message)).add_class("mcw-rows")
        self.add_class("mcw-shift-table")
        self.assemble("", self.rows)

    def refresh(self) -> None:
        workspace, curves = self.workspace, self.workspace.curves
        fit = workspace.current_fit if self._show_fit else None
        if self.changed("fit", fit):
            self._readouts = Readouts(fit)
        self._adjustable = set(workspace.study.keys)
        shifts, colours = shifts_in_use(workspace), state_colours(curves)
        self._shown = {shift: shown_shift(workspace, shift) for shift in SHIFTS}
        shared = [key for key in workspace.values if isinstance(key, str)]
        set_class(self, "mcw-two-columns", len(shifts) > 1)
        self.rows.group = page_id(curves)
        self.rows.content = {
            "workspace": page_id(workspace),
            "columns": {
                "state": curves.state_quantity.name,
                "shifts": [vars(self._shown[shift]) for shift in shifts],
                "switchable": self._tools and has_two_names(workspace) and "log10_a" in shifts,
                "tools": self._tools,
            },
            "rows": [
                *(self._state_row(state, shifts, colours[state]) for state in curves.all_states),
                *(self._shared_row(name) for name in shared),
            ],
        }

    def _state_row(self, state: State, shifts: list[str], colour: str) -> dict[str, Any]:
        workspace, curves = self.workspace, self.workspace.curves
        curve, used = curves.all_states.index(state), state in curves.states
        own = ["reference"] * (state == workspace.reference) + ["excluded"] * (not used)
        flags = list(dict.fromkeys(own + self._readouts.flags(state)))
        return {
            "curve": curve,
            "label": curves.label(state),
            "colour": colour,
            "cells": [
                self._cell(
                    (shift, state), [shift, curve], f"{self._shown[shift].name} at {curves.label(state)}"
                )
                for shift in shifts
            ],
            "flags": ", ".join(flags),
            "about": "\n".join(explained(flag) for flag in flags),
            "flagged": bool(self._readouts.flags(state)),
            "selected": state == workspace.selected,
            "shown": state not in workspace.hidden,
            "used": used,
            "busy": workspace.running,
        }

    def _shared_row(self, name: str) -> dict[str, Any]:
        label = parameter_name(name)
        cells = [self._cell(name, name, label)]
        blank = {
            "colour": "transparent",
            "flags": "shared",
            "about": explained("shared"),
            "flagged": False,
            "selected": False,
            "used": True,
        }
        return {"curve": None, "label": label, "cells": cells, **blank}

    def _cell(self, key: Key, address: Any, name: str) -> dict[str, Any]:
        workspace = self.workspace
        value = self._sign(key) * workspace.values[key] if key in workspace.values else None
        return {
            "key": address,
            "name": name,
            "sign": self._sign(key),
            "text": "" if value is None else self._readouts.text(key, value),
            "number": "" if value is None else number(value, ".4g" if isinstance(key, str) else ".3f"),
            "fitted": self._readouts.fit is not None or not self._show_fit,
            "adjustable": key in self._adjustable,
            "locked": key in workspace.locked,
            "busy": workspace.running,
        }

    def _sign(self, key: Key) -> int:
        return 1 if isinstance(key, str) else self._shown[key[0]].sign

    def _on_gesture(self, message: Message) -> None:
        workspace, event = self.workspace, message["event"]
        states = workspace.curves.all_states
        if event == "pick":
            self.pick(message)
        elif event == "switch":
            workspace.shows_a = not workspace.shows_a
        elif event == "show":
            (workspace.show if message["on"] else workspace.hide)(states[message["curve"]])
        elif event == "use":
            (workspace.include if message["on"] else workspace.exclude)(states[message["curve"]])
        else:
            address = message["key"]
            self._adjust(address if isinstance(address, str) else (address[0], states[address[1]]), message)

    def _adjust(self, key: Key, message: Message) -> None:
        workspace = self.workspace
        if message["event"] == "lock":
            (workspace.unlock if key in workspace.locked else workspace.lock)(key)
        elif message["event"] == "set":
            workspace.set_values({key: self._sign(key) * _typed_number(message["text"])})
        elif isinstance(key, str):
            low, high = workspace.study.bounds(key)
            value = workspace.values[key] + message["steps"] * NUDGE * (high - low)
            workspace.set_values({key: min(max(value, low), high)})
        else:
            workspace.set_values({key: workspace.values[key] + self._sign(key) * message["steps"] * NUDGE})


def _typed_number(text: str) -> float:
    try:
        return float(text.replace("−", "-").replace(",", "."))
    except ValueError:
        raise DataError(f"{text!r} is not a number. Type one such as -1.25.") from None
