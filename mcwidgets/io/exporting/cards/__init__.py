"""Material cards for finite-element programs. Start at `programs`, which has a writer for each.

A writer takes a `material`, and has `text` for its numbers and comments.
"""

from .material import Material, Shift
from .programs import PROGRAMS, Program, program_named

__all__ = ["PROGRAMS", "Material", "Program", "Shift", "program_named"]
