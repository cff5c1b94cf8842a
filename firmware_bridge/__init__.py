"""Instruments: protocols, the serial link, discovery and emulators."""

import edge._old_paths  # noqa: F401
