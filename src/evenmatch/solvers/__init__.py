"""Flows and CP-SAT models, and the rules on sizes as those."""
