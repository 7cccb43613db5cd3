"""Methods for matching under quotas, one a file."""
