"""The default method for two-stage matching."""

from pairwright.twostage.matching_mip import solve

__all__ = ["solve"]
