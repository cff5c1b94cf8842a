"""Choosing the prints from which an ink set learns most."""
