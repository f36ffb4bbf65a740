"""The paper's method.

Start at `method`. `pairs` is the loss, `search` minimizes it for each pair, `shared_search` for the
transforms' parameters, and `crossval` chooses the prior's strength.
"""
