"""What panels are made of. Start at `panel`, their base class, and `plot`, with its `axes` and `layers`.

`script` loads the JavaScript of `../static/`, and `jobs` runs long work off the kernel's main loop.
"""
