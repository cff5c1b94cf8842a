"""Colorimetry, and the published methods."""
