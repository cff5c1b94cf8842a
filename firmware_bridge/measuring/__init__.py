"""From a driver to a reading that can be trusted: discovery, calibration and the supervisor."""
