"""The problems and results that callers see, and the table of methods."""
