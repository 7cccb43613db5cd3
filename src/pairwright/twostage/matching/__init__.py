"""The exact methods for two-stage matchings."""
