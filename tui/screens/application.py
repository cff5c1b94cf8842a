"""The application with its screens."""

from tui.app.shell import StationApp

__all__ = ["StationApp"]
