"""What the teaching figures have in common."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BY_HAND, AUTOMATIC = "#d55e00", "#0072b2"


def panels(rows: int, columns: int) -> tuple["Figure", Any]:
    """A figure and a flat array of its axes. A notebook shows it once, as a cell's result."""
    from matplotlib import pyplot  # slow to import, and a lesson does not need it

    figure, axes = pyplot.subplots(
        rows, columns, figsize=(5 * columns, 3.6 * rows), layout="constrained", squeeze=False
    )
    pyplot.close(figure)
    return figure, axes.ravel()
