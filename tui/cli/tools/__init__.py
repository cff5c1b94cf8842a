"""Commands for colorimetry and the published methods."""
