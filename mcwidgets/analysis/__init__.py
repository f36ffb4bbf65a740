"""What is made of a fit: `findings/` and the verdict, shift `laws/`, `prediction`, `views` and `display`.

Each stands alone; `Fit` calls them.
"""
