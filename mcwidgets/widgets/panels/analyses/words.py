"""The words that the analyses share."""

from mcwidgets.curves import Curves


def state_word(curves: Curves) -> str:
    """What the curves differ in: "temperature", say."""
    return curves.state_quantity.kind or curves.state_quantity.name
