"""The model: which shifts are free, the method, and the transforms."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from mcwidgets.analysis.laws.forms import FORMS
from mcwidgets.engine.transforms import Background, PowerLawAging
from mcwidgets.errors import DataError
from mcwidgets.fitting.options import FOLLOWED_LAWS, TemperatureDensity
from mcwidgets.widgets.parts.glossary import TERMS
from mcwidgets.widgets.parts.panel import Panel, bar, form, set_choices, set_visible
from mcwidgets.widgets.parts.text import Text
from mcwidgets.workspace import Workspace

_CHOICES: dict[str, list[tuple[str, Any]]] = {
    "horizontal": [("fitted", True), ("none", False)],
    "vertical": [
        ("auto: where evident", "auto"),
        ("none", False),
        ("fitted", True),
        ("fixed by T·ρ", TemperatureDensity()),
    ],
    "method": [("joint: one master GP", "joint"), ("pairwise: the paper's", "pairwise")],
    "law": [("none: free shifts", None), *((FORMS[name].title, name) for name in FOLLOWED_LAWS)],
    "monotonic": [
        ("no", None),
        ("a rises with the {}", "increasing"),
        ("a falls with the {}", "decreasing"),
    ],
}


class OptionsPanel(Panel):
    """The model: which shifts are fitted, and how.

    It offers horizontal shifts; vertical ones that are automatic, none, fitted or T·ρ; the method; a law for
    the shifts to follow; monotonic shifts; and a background and aging. Each control calls
    `Workspace.set_options`.

    Parameters
    ----------
    workspace
        The Workspace to show. Panels on one Workspace stay in step until you `close()` them.

    Examples
    --------
    >>> workspace = mc.Workspace(mc.datasets.creep().curves)
    >>> panel = mc.widgets.OptionsPanel(workspace)
    >>> panel.close()
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.choices = {name: self._dropdown(name) for name in _CHOICES}
        self.background = TransformSwitch(self, Background, "subtract a background c·x")
        self.aging = TransformSwitch(self, PowerLawAging, "power-law aging, exponent μ")
        self.hint = Text("mcw-hint")
        rows = [
            *(bar(choice).add_class("mcw-aligned") for choice in self.choices.values()),
            self.background,
            self.aging,
            self.hint,
        ]
        self.assemble("Model", form(*rows))

    def refresh(self) -> None:
        options = self.workspace.options
        for name, dropdown in self.choices.items():
            choices, value = _CHOICES[name], getattr(options, name)
            if isinstance(value, TemperatureDensity):  # it may carry densities
                choices = [*choices[:-1], (choices[-1][0], value)]
            noun = self.workspace.curves.state_noun
            set_choices(dropdown, [(label.format(noun), choice) for label, choice in choices])
            dropdown.index = [choice for _, choice in choices].index(value)
        self.background.refresh()
        self.aging.refresh()
        hints = ["Slide a shared parameter in the Shifts tab."] * bool(options.transforms)
        if options.law:
            hints.append("The fit makes the shifts follow the law, for data too weak for free ones.")
        if options.chooses_b:
            hints.append("b stays 1 unless the curves clearly ask for more. To drag it, choose “fitted”.")
        if options.vertical == TemperatureDensity():
            hints.append("The density is taken as constant.")
        self.hint.text = " ".join(hints)

    def _dropdown(self, name: str) -> widgets.Dropdown:
        dropdown = widgets.Dropdown(description=name, tooltip=TERMS[f"option {name}"], options=_CHOICES[name])
        return self.bind(dropdown, lambda value: self._choose(name, value))

    def _choose(self, name: str, value: Any) -> None:
        workspace = self.workspace
        with workspace.gesture():
            workspace.set_options(**{name: value})
            if name == "law" and value:  # so that its constants are shown
                with suppress(DataError):
                    workspace.set_law(value)


class TransformSwitch(widgets.Box):
    """Adds or removes one kind of transform, and sets its bounds."""

    def __init__(self, panel: Panel, kind: type[Background | PowerLawAging], label: str) -> None:
        self._workspace, self._kind = panel.workspace, kind
        self.switch = panel.bind(
            widgets.Checkbox(description=label, tooltip=TERMS[kind.name], indent=False), self._toggle
        )
        self.low = panel.bind(widgets.FloatText(description="from", step=0.01), self._set_bounds)
        self.high = panel.bind(widgets.FloatText(description="to", step=0.01), self._set_bounds)
        super().__init__([self.switch, self.low, self.high])
        self.add_class("mcw-bar")

    def refresh(self) -> None:
        present = any(isinstance(transform, self._kind) for transform in self._workspace.options.transforms)
        self.switch.value = present
        for box in (self.low, self.high):
            set_visible(box, present)
        if present:
            self.low.value, self.high.value = self._workspace.study.bounds(self._kind.name)

    def _toggle(self, on: bool) -> None:
        others = [one for one in self._workspace.options.transforms if not isinstance(one, self._kind)]
        self._workspace.set_options(transforms=(*others, self._kind()) if on else tuple(others))

    def _set_bounds(self, _: float) -> None:
        bounds = (self.low.value, self.high.value)
        transforms = self._workspace.options.transforms
        bounded = (replace(one, bounds=bounds) if isinstance(one, self._kind) else one for one in transforms)
        self._workspace.set_options(transforms=tuple(bounded))
