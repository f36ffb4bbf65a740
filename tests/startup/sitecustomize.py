"""Run at the start of every Python that the tests start, to shorten its imports and its exit."""

import atexit
import gc
import sys

gc.set_threshold(50_000)  # at the usual 700, it keeps searching the libraries' objects for garbage
atexit.register(gc.freeze)
sys.modules.setdefault("rfc3987_syntax", None)  # `mcwidgets.cli.serving.serve` says why
