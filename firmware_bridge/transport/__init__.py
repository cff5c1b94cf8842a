"""Bytes to and from a device: ports, the serial link and traces."""
