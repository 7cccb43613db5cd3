"""Answers for people to read: the terminal summary, plots and the HTML page."""
