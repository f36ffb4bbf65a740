"""Files to Curves. Start at `reader`, which runs the stages in order.

`sources` gives bytes; then come `to_cells/`, `to_tables/`, `to_sweeps/` and `to_curves/`. All stages share
the `request`, `cells` (numbers as people write them), `words/` (names), `notes` and `limits`.
"""
