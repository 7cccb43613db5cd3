"""The two-stage paper's experiment."""
