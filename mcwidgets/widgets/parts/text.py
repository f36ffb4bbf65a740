"""Text for people: escaped, since names come from files, and with numbers rounded to what is known."""

from html import escape

import ipywidgets as widgets

from mcwidgets.analysis import display


class Text(widgets.HTML):
    """Plain text, whatever it holds; out of sight while empty. `tip` shows under the pointer."""

    def __init__(self, css_class: str, text: str = "", tip: str = "") -> None:
        super().__init__()
        self._tip = tip  # ipywidgets would put a tooltip on the label, of which there is none
        self.add_class(css_class).add_class("mcw-text")
        self.text = text

    @property
    def text(self) -> str:
        return self._text

    @text.setter
    def text(self, text: str) -> None:
        self._text = text
        html = plain(text)
        self.value = f'<span title="{escape(self._tip)}">{html}</span>' if html and self._tip else html


def plain(text: str) -> str:
    """HTML that reads as `text`. A dollar sign stands in its own element, or MathJax would typeset a pair."""
    return escape(text).replace("$", "<span>$</span>")


def number(value: float, spec: str = ".3g") -> str:
    text = format(value, spec)
    return text.lstrip("-") if float(text) == 0 else text.replace("-", "−")


def rounded(value: float) -> str:
    """Three digits, written out up to a million."""
    value = float(f"{value:.3g}")
    return number(value, ".0f" if 100 <= abs(value) < 1e6 else "#.3g")


def with_error(value: float, std: float) -> str:
    """`−1.354 ± 0.012`, rounded as in a Fit's repr."""
    return display.with_error(value, std).replace("-", "−")
