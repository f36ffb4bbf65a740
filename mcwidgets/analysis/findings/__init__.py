"""What a user should know about a fit, in sentences.

Start at `verdict`. It runs the checks of `on_shifts` and `on_curves` over one run's `evidence`.
"""
