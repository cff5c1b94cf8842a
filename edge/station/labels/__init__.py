"""Labels for tins and jobs: what they say, their scannable codes, and the ways to print them."""
