"""Files to strands and back."""
