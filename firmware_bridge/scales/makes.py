"""The makes of scale, by the names that users give. A new one is a module and a line here."""

from firmware_bridge.scales import a_and_d, ohaus, sbi, sics, stream

MAKES = {
    "sics": sics.MAKE,
    "sbi": sbi.MAKE,
    "ohaus": ohaus.MAKE,
    "and": a_and_d.MAKE,
    "stream": stream.MAKE,
}
