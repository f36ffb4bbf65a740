"""Sweeps to Curves. `clues` lists what might be the state, `states` chooses, and `assembly` joins them."""
