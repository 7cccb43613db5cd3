"""What is said of a value that differs from one scenario to the next."""
