"""Data in and results out: the `importer` with its `preview`, and `export`."""
