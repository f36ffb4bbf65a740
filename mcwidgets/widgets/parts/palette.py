"""Colours. Those of the curves run with the state; the rest follow the page's theme."""

import numpy as np

from mcwidgets.curves import Curves
from mcwidgets.curves.columns import State

INK = "var(--mcw-ink)"
MUTED = "var(--mcw-muted)"
PAPER = "var(--mcw-paper)"
ACCENT = "var(--mcw-accent)"
WARNING = "var(--mcw-warning)"
FORMULA = "#12a37f"  # a green, which no curve has, and which shows on both themes

# Blue to amber with lightness rising all the way, so the order survives any colour blindness; and neither
# end is so dark or so pale that it is lost on one of the themes.
_RAMP = np.array([(58, 92, 214), (142, 80, 196), (206, 72, 140), (240, 112, 62), (232, 176, 28)])
_PALENESS = 0.45  # of the colour, on white


def state_colours(curves: Curves) -> dict[State, str]:
    """A colour for every state, which stays the same when curves are excluded."""
    return dict(zip(curves.all_states, ramp(len(curves.all_states)), strict=True))


def ramp(count: int) -> list[str]:
    places = np.linspace(0, len(_RAMP) - 1, count)
    red, green, blue = (np.interp(places, range(len(_RAMP)), part).round().astype(int) for part in _RAMP.T)
    return [f"#{red[i]:02x}{green[i]:02x}{blue[i]:02x}" for i in range(count)]


def pale(colour: str) -> str:
    """The inside of an open symbol. It keeps the curve's hue, since in a crowd it is all that shows."""
    parts = (int(colour[start : start + 2], 16) for start in (1, 3, 5))
    return "#" + "".join(f"{round(255 - _PALENESS * (255 - part)):02x}" for part in parts)


def channel_symbol(index: int) -> tuple[float, float]:
    """A channel's dot as (diameter, diameter of its hole): filled for the first, open for the second."""
    return ((6, 0), (7, 4), (3.5, 0), (10, 7.5))[index % 4]
