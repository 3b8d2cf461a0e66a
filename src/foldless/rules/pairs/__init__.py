"""The rules between two sequences, each in a file of its own."""
