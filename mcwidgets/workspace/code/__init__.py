"""Show as code.

`script` writes the Python that leads to a Workspace, `curves` its first lines, and `meaning` those that state
what was measured.
"""
