"""Why there is no solution, in the user's words."""
