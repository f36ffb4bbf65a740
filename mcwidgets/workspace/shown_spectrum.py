"""`Workspace.spectrum`: the one that a panel shows or a user assigns, or else the one of the settings."""

from dataclasses import replace
from typing import Any

import traitlets

from mcwidgets.checks import check_type
from mcwidgets.material import Spectrum

from .analyses import SpectrumChoice
from .snapshot import Snapshot, only_renamed


def _check(spectrum: Any) -> None:
    check_type("spectrum", spectrum, Spectrum | None, "what mc.spectrum returns, or None")


class SpectrumTrait(traitlets.Any):
    """A spectrum takes a while, so that of the settings is made when it is first read."""

    def get(self, obj: Any, cls: Any = None) -> Any:
        held = super().get(obj, cls)
        if obj.current_fit is None or getattr(held, "fit", None) is obj.current_fit:
            return held
        return obj.snapshot().answer("spectrum")[0] or held

    def set(self, obj: Any, value: Any) -> None:
        """To assign a spectrum of the current Fit is to choose its settings, and None drops them."""
        _check(value)
        if value is None and obj.snapshot().spectrum is not None:
            obj.clear_spectrum()
        elif value is not None and value.fit is obj.current_fit is not None:
            obj.set_spectrum(**value.arguments)
        self.show(obj, value)

    def show(self, workspace: Any, spectrum: Any) -> None:
        _check(spectrum)
        super().set(workspace, spectrum)

    def follow(self, workspace: Any, before: Snapshot, now: Snapshot) -> None:
        """Take a step, unannounced. A spectrum of an earlier Fit stays, as Undo may lead back to it."""
        held = super().get(workspace)
        if before.spectrum != now.spectrum:
            held = None
        elif held is not None and not now.spectrum and held.fit is before.fit and only_renamed(before, now):
            held = replace(now, spectrum=SpectrumChoice()).answer("spectrum")[0]
        workspace._trait_values[self.name] = held
