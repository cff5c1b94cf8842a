"""At the running press: pulls with their trend and advice, tints, and opacity."""
