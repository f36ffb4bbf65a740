"""The result as a notebook's output: a small picture and plain HTML, which need no script and no style."""

import io
from base64 import b64encode
from html import escape

from PIL import Image

from .figures import Look, figure_bytes, master_figure
from .report import _folded, _shared, _shift_table
from .results import Result, in_words

_DPI = 110
_COLOURS = 128  # a palette takes a third of the room, and a notebook holds the picture twice


def still_bundle(result: Result) -> dict[str, str]:
    """By MIME type. A viewer shows one of them, so each has the verdict."""
    name = result.curves.name
    heading = f"{name}: master curve" if name else "Master curve"
    figure = master_figure(result, Look())
    if result.fit:
        figure.axes[0].set_title(f"Verdict: {result.verdict}", loc="right", fontsize=9)
    picture = b64encode(_small(figure_bytes(figure, "png", dpi=_DPI))).decode()
    html = (
        f"<p><b>{escape(heading)}</b>, as it last stood in the Explorer</p>"
        f"<p><b>Verdict: {result.verdict}</b></p>{_folded(map(in_words, result.findings))}"
        '<div style="display: flex; flex-wrap: wrap; gap: 0 24px; align-items: flex-start">'
        f'<img alt="master curve" src="data:image/png;base64,{picture}">'
        f"<div>{_shift_table(result)}{'<p>± is one standard deviation.</p>' * bool(result.fit)}"
        f"{_shared(result)}</div></div>"
    )
    text = f"{heading}. Verdict: {result.verdict}\n{result.shifts().round(4).to_string(index=False)}"
    # A dollar sign stands in its own element, or MathJax would typeset a pair.
    return {"text/html": html.replace("$", "<span>$</span>"), "image/png": picture, "text/plain": text}


def _small(png: bytes) -> bytes:
    content = io.BytesIO()
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.quantize(_COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(content, "png")
    return content.getvalue()
