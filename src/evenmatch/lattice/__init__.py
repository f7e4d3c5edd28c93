"""The lattice of stable matchings: its two ends, its rotations, and optima over them."""
