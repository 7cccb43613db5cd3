"""An answer in the user's names, which all output shares."""
