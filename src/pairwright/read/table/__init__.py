"""The one kind of table that every input becomes."""
