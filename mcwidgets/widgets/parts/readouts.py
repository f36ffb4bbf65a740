"""Parameters in words: their names, and their values with whatever a Fit knows about them."""

from mcwidgets.curves.columns import State
from mcwidgets.fit import Fit
from mcwidgets.workspace import Workspace
from mcwidgets.workspace.snapshot import SHIFTS, Key

from .text import number, with_error


def parameter_name(name: str) -> str:
    return {"mu": "μ"}.get(name, name)


def shifts_in_use(workspace: Workspace) -> list[str]:
    """The shifts that are worth showing; a, if neither is. They do not change in mid-drag."""
    now = workspace.snapshot()
    shown = now.options.horizontal, now.options.shows_b(now.values)
    return [shift for shift, on in zip(SHIFTS, shown, strict=True) if on] or ["log10_a"]


class Readouts:
    """Give it a Fit only while that is current."""

    def __init__(self, fit: Fit | None) -> None:
        self.fit = fit
        self._rows = {} if fit is None else {row["state"]: row for row in fit.shifts.to_dict("records")}
        self._shared = {} if fit is None else fit.shared["std"].to_dict()
        steps = [] if fit is None else fit.steps.to_dict("records")
        self.bridges = [(step["state"], step["next_state"]) for step in steps if "bridged" in step["flags"]]
        self._undetermined = set() if fit is None else fit.undetermined

    def text(self, key: Key, value: float) -> str:
        if key in self._undetermined:
            return "undetermined"
        if std := self.std(key):
            return with_error(value, std)
        return number(value, ".4g" if isinstance(key, str) else ".3f")

    def std(self, key: Key) -> float:
        """Zero where there is none to show."""
        if self.fit is None or key in self._undetermined:
            return 0.0
        return self._shared[key] if isinstance(key, str) else self._rows[key[1]][f"{key[0]}_std"]

    def is_undetermined(self, key: Key) -> bool:
        return key in self._undetermined

    def flags(self, state: State) -> list[str]:
        flags = self._rows[state]["flags"].split(",") if state in self._rows else []
        flags += ["bridged"] * any(state == after for _, after in self.bridges)
        return [flag for flag in dict.fromkeys(map(str.strip, flags)) if flag not in ("", "undetermined")]
