"""Methods for two-stage problems, one a file."""
