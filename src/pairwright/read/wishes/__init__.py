"""What people wish for, and who they are, in a table with a row for each response."""
