"""The tabs that go on from a fit: `prediction`, the `rheology` views, `subsets` and the `transition`."""
