"""The result as a notebook's output: a small picture and plain HTML, which need no script and no style."""

import io
from base64 import b64encode
from html import escape
from pathlib import Path

from matplotlib import get_data_path
from PIL import Image, ImageDraw, ImageFont

from mcwidgets.formats.pictures import figure_bytes
from mcwidgets.formats.text import html_table

from .figures import Look, master_figure
from .report import folded, shared_table, shift_cells
from .results import Result, in_words

_DPI = 110
_COLOURS = 128  # a palette takes a third of the room, and a notebook holds the picture twice
_FONT = Path(get_data_path(), "fonts", "ttf", "DejaVuSansMono.ttf")
_FONT_SIZE, _MARGIN = 12, 14  # pixels


def still_bundle(result: Result) -> dict[str, str]:
    """By MIME type. A viewer shows just one of them, so each has the verdict and the shifts."""
    name = result.curves.name
    heading, verdict = f"{name}: master curve" if name else "Master curve", f"Verdict: {result.verdict}"
    header, rows = shift_cells(result)
    legend = "± is one standard deviation." * bool(result.fit)
    picture = Image.open(io.BytesIO(figure_bytes(master_figure(result, Look()), "png", dpi=_DPI)))
    html = (
        f"<p><b>{escape(heading)}</b>, as it last stood in the Explorer</p>"
        f"<p><b>{verdict}</b></p>{folded(map(in_words, result.findings))}"
        '<div style="display: flex; flex-wrap: wrap; gap: 0 24px; align-items: flex-start">'
        f'<img alt="master curve" src="data:image/png;base64,{_encoded(picture)}">'
        f"<div>{html_table(header, rows)}<p>{legend}</p>{shared_table(result)}</div></div>"
    )
    text = "\n".join([heading, verdict, "", *_aligned([header, *rows]), legend]).rstrip()
    return {
        "text/html": html.replace("$", "<span>$</span>"),  # or MathJax would typeset a pair
        "image/png": _encoded(_beside(picture, text)),
        "text/plain": text,
    }


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _beside(picture: Image.Image, text: str) -> Image.Image:
    font = ImageFont.truetype(str(_FONT), _FONT_SIZE)
    corner = (picture.width + _MARGIN, _MARGIN)
    *_, right, bottom = ImageDraw.Draw(picture).multiline_textbbox(corner, text, font)
    whole = Image.new("RGB", (int(right) + _MARGIN, max(picture.height, int(bottom) + _MARGIN)), "white")
    whole.paste(picture)
    ImageDraw.Draw(whole).multiline_text(corner, text, "black", font)
    return whole


def _encoded(picture: Image.Image) -> str:
    content = io.BytesIO()
    small = picture.convert("RGB").quantize(_COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    small.save(content, "png")
    return b64encode(content.getvalue()).decode()
