"""Methods for matchings in one stage."""
