"""Presses and finishes, and the prints that teach them."""
