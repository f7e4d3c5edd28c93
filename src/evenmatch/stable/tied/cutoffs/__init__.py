"""Searches among the places' cut-offs. With those fixed, the best stable matching is a flow.

A place with a cut-off is full of people who meet it. Whoever is strictly above it gets that place
or one as good. A place that is *open* has no cut-off, and everyone counts as above it.
"""
