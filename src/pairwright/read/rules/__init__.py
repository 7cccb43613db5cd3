"""Options and tables become the rules of a matching."""
