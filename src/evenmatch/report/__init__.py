"""Puts a result into words, tables and pictures."""
