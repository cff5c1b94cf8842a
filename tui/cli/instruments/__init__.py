"""Commands for instruments and the installation."""
