"""Bytes to rows of cells.

Text passes through `decoding`, `vendors` and `delimited` (or `aligned`); spreadsheets through `workbooks`,
and DataFrames through `frames`.
"""
