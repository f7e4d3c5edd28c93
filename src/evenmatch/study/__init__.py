"""Many simulated markets: the papers' studies, and grids of your own."""
