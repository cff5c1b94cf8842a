"""Files in and out, and the care of the store."""
