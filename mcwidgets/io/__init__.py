"""Files in, results out."""

from .reader import read

__all__ = ["read"]
