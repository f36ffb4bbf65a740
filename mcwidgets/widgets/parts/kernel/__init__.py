"""What ties a page to its kernel, from `loading` to `closing`.

A `runner` plays `live` runs, and a `guard` watches for the kernel's end.
"""
