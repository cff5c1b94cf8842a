"""The fit of the film model to an ink set's samples."""
