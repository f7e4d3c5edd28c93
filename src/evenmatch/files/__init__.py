"""Reads preference files and writes results."""
