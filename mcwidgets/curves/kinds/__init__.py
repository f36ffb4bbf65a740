"""What a name and a unit say was measured. Nothing outside this folder matches a quantity's name.

Start at `table`, which has a row for each kind, with more names in `translations`. `headings` splits a name
from its unit, and `naming` looks it up. `deformation` tells shear from tension, and `labels` has the words
that mark a run or a setting.
"""

from .naming import identify, kind_named, kinds_for, recognize
from .table import KINDS, UNKNOWN_KIND, Kind

__all__ = ["KINDS", "UNKNOWN_KIND", "Kind", "identify", "kind_named", "kinds_for", "recognize"]
