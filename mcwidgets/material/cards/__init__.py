"""Material cards for finite-element programs. Start at `request`, which turns a Spectrum into a `material`.

`bulk` settles how its volume behaves. `programs` has a writer for each, with `text` for numbers and comments.
"""

from .programs import CARD_SUFFIXES, PROGRAMS, program_named

__all__ = ["CARD_SUFFIXES", "PROGRAMS", "program_named"]
