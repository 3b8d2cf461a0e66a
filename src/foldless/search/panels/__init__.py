"""Chooses among sequences that exist, or shares them among pools, by one search over their conflicts."""
