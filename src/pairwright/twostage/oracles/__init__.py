"""Completion oracles: the best solution that contains a first stage."""
