"""From users' terms (states, keys, decades) to the engine's (steps in ln a and ln b), and back.

Start at `options`. `preparation` makes the engine's problem, with the `scaling` that each kind of channel
has. `parameters` and `locks` make its unknowns and limits. `estimate` and `finding` hold a run's result.
"""
