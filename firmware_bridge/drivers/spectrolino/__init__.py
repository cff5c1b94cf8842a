"""The GretagMacbeth Spectrolino and SpectroEye."""
