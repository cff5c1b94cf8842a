"""From spectra to colours, densities and the differences between them."""
