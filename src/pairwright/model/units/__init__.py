"""Vertices that are points, so that their pairs need not be listed."""

from pairwright.model.units.covariates import Balance, Covariates, within_sides
from pairwright.model.units.space import EARTH_RADIUS, Length, Space
from pairwright.model.units.unlisted import Unlisted

__all__ = ["EARTH_RADIUS", "Balance", "Covariates", "Length", "Space", "Unlisted", "within_sides"]
