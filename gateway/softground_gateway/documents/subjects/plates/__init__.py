"""Settlement plates."""
