"""Text around the numbers: columns' `headings`, the `mentions` of numbers in a title or a file's name, and
the lines of a `preamble`. What a name means is looked up in `curves/kinds/`.
"""
