"""Batch folding energies."""
