"""What the data can and cannot tell, at given shifts.

Start at `audit`. It asks `mismatch` whether curves differ in shape, and `slope_signal` and `probing` whether
a step is held at all. `channels` compares two audits, `levels` weighs the evidence on b, and `trend`
interpolates shifts.
"""
