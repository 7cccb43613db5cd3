"""Rechecks answers. It imports the model alone, so a solver's fault cannot vouch for itself."""
