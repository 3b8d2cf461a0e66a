"""The rules on one sequence, each in a file of its own."""
