"""Bytes and Python objects become a table."""
