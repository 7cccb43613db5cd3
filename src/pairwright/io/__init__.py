"""Users' tables become problems; answers become files."""
