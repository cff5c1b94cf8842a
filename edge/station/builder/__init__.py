"""Making the prints of an ink set at the bench."""
