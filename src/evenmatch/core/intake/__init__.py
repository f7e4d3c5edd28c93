"""Checks what callers pass to the `Market` constructors, and turns it into arrays."""
