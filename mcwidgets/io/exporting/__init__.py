"""Results as files. Start at `exporter`.

It takes `results` from a Fit or a Workspace, renders `spreadsheets`, `figures` or the `report`, and hands
them to `writing`.
"""
