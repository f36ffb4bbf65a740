"""Tables to sweeps.

`selection` picks the tables, `axes` their x and y, and `sweeps` cuts them up.
"""
