"""Text around the numbers: the `mentions` of numbers in a title or a file's name, and the lines of a
`preamble`. What a heading means is looked up in `curves/kinds/`.
"""
