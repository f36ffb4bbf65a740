"""Figures as files and in notebooks. Importing this loads matplotlib, which takes a while."""

import io
import threading
import warnings

import matplotlib as mpl
from matplotlib.figure import Figure

DRAWING = threading.RLock()  # matplotlib has one parser for formulas, and a notebook's picture has a thread


def figure_bytes(figure: Figure, extension: str, dpi: int = 300) -> bytes:
    content = io.BytesIO()
    # Journals ask for TrueType in PDFs. A glyph missing from the font is no reason to warn on each click.
    with DRAWING, mpl.rc_context({"pdf.fonttype": 42}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format=extension, dpi=dpi, facecolor="white")
    return content.getvalue()


class ShownFigure(Figure):
    """A notebook draws a plain Figure only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        return figure_bytes(self, "png", dpi=120)
