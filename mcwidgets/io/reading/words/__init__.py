"""What the reader knows by name: `units`, the `vocabulary` of quantities with its `translations`, and the
`labels` that carry a number in a title or a file's name.
"""
