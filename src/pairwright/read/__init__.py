"""Users' tables become problems."""
