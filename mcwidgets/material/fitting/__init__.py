"""Relaxation spectra, on arrays. Start at `analysis`, which runs the steps.

`points` are fitted on a fine `grid` of times; `terminal` tells solid from liquid; `pruning` keeps few terms;
`bands` refits the grid. `responses` has what each kind of test sees of a term.
"""
