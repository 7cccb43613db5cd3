"""What runs around every exact method: the levels before the total, and weights of very different sizes."""
