"""Building an ink set at the bench."""
