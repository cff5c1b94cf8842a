"""Commands for the stock of bases, and for tracing their lots."""
