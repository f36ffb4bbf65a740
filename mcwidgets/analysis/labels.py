"""The labels of a master curve's axes, true of where `placement` puts the points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.symbols import UNICODE, Lettering, axis_label
from mcwidgets.engine.transforms import Background, PowerLawAging, Transform
from mcwidgets.fitting.options import Options
from mcwidgets.fitting.scaling import Scaling

_FORMS = {PowerLawAging: "effective {}", Background: "({} − background)"}


@dataclass(frozen=True)
class MasterLabels:
    curves: Curves
    options: Options
    shows_b: bool
    lettering: Lettering = UNICODE

    def x(self) -> str:
        curves, shifted = self.curves, self.options.horizontal
        return axis_label(curves, curves.x_quantity, shifted, form=self._form("x"), lettering=self.lettering)

    def y(self, channels: Sequence[str]) -> str:
        """Of the axis that these channels share."""
        curves, scaling = self.curves, Scaling.of(self.curves, self.options)
        return axis_label(
            curves,
            [curves.y_quantities[curves.all_channels.index(name)] for name in channels],
            self.shows_b,
            form=self._form("y"),
            divided=self.options.horizontal and bool(np.any(scaling.y.a_power)) and not scaling.tie,
            lettering=self.lettering,
        )

    def _form(self, axis: str) -> str:
        """What the transforms that change this axis make of its name."""
        form = "{}"
        for kind in map(type, self.options.transforms):
            if getattr(kind, axis) is not getattr(Transform, axis):
                form = _FORMS.get(kind, "transformed {}").format(form)
        return form
