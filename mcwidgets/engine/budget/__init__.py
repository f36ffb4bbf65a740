"""Where σ comes from: a module for each source of error, and their sum.

Start at `sources`. Each source gives a covariance of the unknowns, from their `sensitivity` to that error and
its size. `learning` finds the sizes that the user has not stated, partly from the steps' `smoothness`.
`placement` has the errors as the master curve feels them.
"""
