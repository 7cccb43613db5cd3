"""A table becomes the stages of a plan."""
