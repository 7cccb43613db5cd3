"""Checked, immutable problems and answers, with integers in place of labels."""
