"""Building sets."""
