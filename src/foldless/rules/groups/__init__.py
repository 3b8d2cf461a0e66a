"""The rules on a whole pool or lane, each in a file of its own."""
