"""Finding a column of a user's table by its meaning, and reading its words and numbers."""
