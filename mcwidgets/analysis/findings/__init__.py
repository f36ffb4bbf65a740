"""What a user should know about a fit, in sentences.

Start at `verdict`. It runs the checks of the `on_…` modules over one run's `evidence`.
"""
