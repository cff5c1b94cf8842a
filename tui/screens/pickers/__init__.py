"""Ways to choose a file, a colour or an ink set, which several screens offer."""
