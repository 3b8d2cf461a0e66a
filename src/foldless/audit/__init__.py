"""Judging sets."""
