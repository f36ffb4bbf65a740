"""Several samples side by side. Start at `compare`; `samples` finds them, and `showing` writes them."""

from .compare import Comparison, compare

__all__ = ["Comparison", "compare"]
