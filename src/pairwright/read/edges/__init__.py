"""A table becomes edges: one edge maker a file, and what they share."""
