"""Commands for the scale and for labels."""
