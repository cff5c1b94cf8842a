"""One folder for each kind of instrument, with its protocol, driver and emulator side by side."""
