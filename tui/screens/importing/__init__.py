"""The review of a file before it is taken in."""
