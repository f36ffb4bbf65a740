"""One master GP per channel, and Gauss-Newton steps on all shifts under it.

Start at `master`, which holds a `spline` for each channel and the `noise` of each trace. `linearization`
gives the misfit's derivatives, and `descent` follows them. `specimens` aligns each state's sweeps
beforehand, and `gaps` measures a step without overlap.
"""
