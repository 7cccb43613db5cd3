"""One 0/1 program type, and what every method needs to bound and solve it."""
