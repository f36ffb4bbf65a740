"""Saved work.

Start at `file`; `curves`, `options` and `choices` are its parts, and `migration/` reads older formats.
"""
