"""What the reader knows by name: the `vocabulary` of quantities with its `translations`, the `roles` of
labels, the `mentions` of numbers in a title or a file's name, and the lines of a `preamble`.
"""
