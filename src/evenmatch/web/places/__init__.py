"""The table of places on the Check screen. Its edits change the scheme."""

from evenmatch.web.places.table import PlaceTable

__all__ = ["PlaceTable"]
