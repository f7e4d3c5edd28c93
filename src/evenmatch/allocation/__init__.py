"""Methods that serve the people alone: places have no preferences, or only priorities."""
