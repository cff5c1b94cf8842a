"""Commands for targets, papers and leftover ink."""
