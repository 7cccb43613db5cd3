"""Two-sided matchings whose rules nest on each side, which are minimum-cost flows."""
