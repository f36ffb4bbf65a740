"""The numbers that people read off a master curve, each with an interval. Start at `table`.

`landmarks` finds them on the `smoothed` curve and on draws of its errors. `terminal` has those of
steady flow.
"""

from .table import properties, property_lines

__all__ = ["properties", "property_lines"]
