"""Capacities and minimums on a general graph: b-matching."""
