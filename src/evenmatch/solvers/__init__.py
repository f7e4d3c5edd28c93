"""The optimiser, and the flows and CP-SAT models that other methods use."""
