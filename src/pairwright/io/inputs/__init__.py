"""What the tables mean: edges, their weights and their rules."""
