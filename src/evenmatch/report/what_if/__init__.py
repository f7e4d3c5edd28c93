"""What else a result could have been: why a choice was missed, and what would help."""
