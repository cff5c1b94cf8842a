"""Readings that another program took: pasted rows, and the folder that it exports into."""
