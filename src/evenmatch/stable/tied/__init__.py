"""Ties: broken by lot, improved, or searched for the matching that places most."""
