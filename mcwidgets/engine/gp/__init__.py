"""A GPyTorch GP for each trace.

Start at `curve_fits`. It builds the batched `model`, trains it (`training` for the paper's kernel,
`autograd_training` for any other), and stores the posteriors as `tables`.
"""
