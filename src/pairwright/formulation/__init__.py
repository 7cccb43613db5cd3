"""Rules become rows here, once, for solving, export and conflicts."""
