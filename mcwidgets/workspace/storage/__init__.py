"""Saved work. Start at `file`; `curves` and `options` are its parts, and `migration` reads older formats."""
