"""Files on their way in and out, and the export for a board."""
