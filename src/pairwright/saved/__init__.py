"""Saved answers, both ways."""
