"""Assigning reads to words."""
