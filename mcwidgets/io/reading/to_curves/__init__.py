"""Sweeps to Curves.

`labelling` finds each `label` of the sweeps, which `survey` shows and `lookup` finds by name. `choice` picks
the state by two rules, `evidence` and `pooling`, or else raises one of the `refusals`. `assembly` joins the
points, with the help of `clock` and `ramps`.
"""
