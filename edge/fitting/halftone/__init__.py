"""Models of CMY halftones, fitted to a printed chart."""
