"""Strands that share domains: what they can do beyond what is meant, and the search for their bases."""
