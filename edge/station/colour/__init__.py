"""The colours of samples, and how they compare."""
