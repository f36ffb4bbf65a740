"""The numerics, on arrays. docs/method.md and docs/joint-method.md give the equations.

Start at `problem` (the data) and `unknowns` (what is sought). `gp/` fits each curve, and `pairwise/` is the
paper's method. `aligning` starts from that, descends with `joint/`, and checks its result with `audit/`.
`vertical` decides on b. `outcome` imposes the locks and adds up the `budget/`, with `bridges` across gaps,
and `following` imposes a law. `running/stages.py` calls them in that order.
"""
