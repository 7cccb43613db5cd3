"""The default method."""

from pairwright.quota.mip import solve

__all__ = ["solve"]
