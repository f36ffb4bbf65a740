"""Saved work. Start at `file`, with the format and its migrations; `curves` and `options` are its parts."""
