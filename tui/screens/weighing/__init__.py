"""Guided weighing, the station's scale, and labels."""
