"""What the data can and cannot tell, at given shifts.

Start at `audit`, which gives the covariance. It asks `mismatch` whether curves differ in shape, and
`slope_signal` and `probing` whether a step is held at all. `channels` compares two audits.
`instrument` adds gains, drift and thermostat, from `levels` and `smoothness`; `bridges` spans gaps.
"""
