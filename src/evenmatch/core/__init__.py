"""Markets, results and their checks: what every method shares."""
