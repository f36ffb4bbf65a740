"""Symbols and users' words, as matplotlib is to write them."""

import re

from mcwidgets.curves.symbols import Lettering

_IN_TEX = {"′": r"^{\prime}", "″": r"^{\prime\prime}", "*": "^*", "tan ": r"\tan\,"}


def plain(text: str) -> str:
    """Text that matplotlib will not typeset, short enough to leave room for the plot."""
    return (text if len(text) <= 60 else f"{text[:59]}…").replace("$", r"\$")


def _in_tex(symbol: str) -> str:
    symbol = re.sub(r"_([^\W_]{2,})", r"_{\1}", symbol)
    symbol = re.sub("(.)\N{COMBINING DOT ABOVE}", r"\\dot{\1}", symbol)
    for mark, tex in _IN_TEX.items():
        symbol = symbol.replace(mark, tex)
    return f"${symbol}$"


MATHTEXT = Lettering(symbol=_in_tex, words=plain)
