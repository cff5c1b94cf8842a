"""Connecting, calibrating and verifying the instrument."""
