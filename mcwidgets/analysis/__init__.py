"""What is made of a fit: `findings/` and the verdict, shift `laws/`, the `spectrum/`, `views` and `display`.

`prediction` and `lifetime` move the `master_curve` by a `state_shift`. `Fit` calls them.
"""
