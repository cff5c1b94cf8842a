"""Scales on a serial port: one module for each make's protocol, and the driver and emulator that they share."""
