"""The wavelengths of every spectrum: 400 to 700 nm by 10."""

WAVELENGTHS = tuple(range(400, 701, 10))
BANDS = len(WAVELENGTHS)
DARKEST = 1e-4  # blacks can read 0, where K/S is infinite
