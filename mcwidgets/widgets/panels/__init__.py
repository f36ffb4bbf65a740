"""One panel per module, each a widget that follows a Workspace. `misfit` is a short example.

Those that shift the curves are here, those that go on from a fit in `analyses/`, and import and export in
`files/`.
"""
