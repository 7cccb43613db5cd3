"""Optimal matching under quotas and under uncertainty, with a proven bound."""
