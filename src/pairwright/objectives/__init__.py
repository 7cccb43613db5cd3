"""Ordered objectives and lotteries for matchings, on top of any exact method for the total."""
