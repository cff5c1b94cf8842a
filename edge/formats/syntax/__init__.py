"""From bytes to lines, cells and elements. Nothing here knows what they mean."""
