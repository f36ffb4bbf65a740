"""The numerics: arrays in, arrays out. Shifts are natural logarithms here."""
