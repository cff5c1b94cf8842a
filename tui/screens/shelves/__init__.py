"""Targets, papers and leftover ink."""
