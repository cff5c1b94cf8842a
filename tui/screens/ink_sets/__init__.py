"""Ink sets, their inks and their samples."""
