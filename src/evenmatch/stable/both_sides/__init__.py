"""Procedures in which both sides propose, or one pool does."""
