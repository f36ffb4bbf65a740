"""From users' terms (states, keys, decades) to the engine's (steps in ln a and ln b), and back.

Start at `study`, which joins curves and `options`. `preparation` makes the engine's problem, `parameters`
and `locks` its unknowns and limits. `solving` is one run, `reporting` its progress, `estimate` its result.
"""
