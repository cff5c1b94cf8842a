"""Adobe's swatch books. None states its light, so their Lab counts as D50 and 2°."""
