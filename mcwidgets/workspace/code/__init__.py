"""Show as code. `script` writes the Python that leads to a Workspace, and `curves` its first lines."""
