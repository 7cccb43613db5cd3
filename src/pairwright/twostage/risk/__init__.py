"""Plans that optimise a measure of risk, for matchings and trees alike."""
