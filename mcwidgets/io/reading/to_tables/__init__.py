"""Rows of cells to `tables` of named columns. Start at `files`.

`turning` sets rows straight, `blocks` finds the runs of data, `headers` or `headless` names their columns,
and `layouts` takes apart curves that stand side by side. `isochrones` joins ramps at several frequencies.
"""
