"""The CHNSpec CR30."""

from firmware_bridge.drivers.registry import Kind

KIND = Kind("CR30", {"1a86:7523": "CR30 or CH340 serial adapter"}, emulated=("cr30",))
