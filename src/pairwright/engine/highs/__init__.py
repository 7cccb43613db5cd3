"""Everything that calls HiGHS."""
