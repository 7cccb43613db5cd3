"""The search on a priced program: relaxation, local search, and HiGHS on a core."""
