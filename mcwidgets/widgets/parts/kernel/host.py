"""Who is running this code: a notebook, Voila, a converter, or a script."""

import os
from typing import Any

from IPython.core.getipython import get_ipython


def notebook_shell() -> Any:
    """The shell of a notebook's kernel. None in a script or a terminal, and under Voila."""
    shell = get_ipython()
    under_voila = "VOILA_KERNEL_ID" in os.environ or "VOILA_PREHEAT" in os.environ
    return shell if hasattr(shell, "kernel") and not under_voila else None


def attended() -> bool:
    """Whether someone is at the notebook. nbconvert and its like say that nobody can answer `input`."""
    shell = notebook_shell()
    request = getattr(shell, "parent_header", None) or {}
    return shell is not None and request.get("content", {}).get("allow_stdin", True)
