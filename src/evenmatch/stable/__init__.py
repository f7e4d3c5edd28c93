"""Two-sided methods."""
