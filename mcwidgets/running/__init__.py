"""One run, from top to bottom.

Start at `stages`, where a fit is one function. `setup` joins curves and options for it, and `study` adds what
the widgets ask between runs. `reporting` shows its progress.
"""
