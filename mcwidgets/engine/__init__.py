"""The numerics, on arrays. docs/method.md and docs/joint-method.md give the equations.

Start at `problem` (the data) and `unknowns` (what is sought). `gp/` fits each curve, and `pairwise/` is the
paper's method. `joint_method` starts from that, descends with `joint/`, and checks its result with `audit/`.
`vertical` then decides on b, and `following` imposes a law.
"""
