"""`Plan.complete`: keep a first stage, and value it on new scenarios."""
