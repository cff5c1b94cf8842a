"""Instruments that ArgyllCMS drives through its program spotread."""

from firmware_bridge.drivers.registry import Kind

MISSING_SPOTREAD = "ArgyllCMS's spotread is not installed. Install it with `sudo apt install argyll`."
_DEVICES = {
    "0971:2000": "i1Pro or i1Pro 2",
    "0765:6009": "i1Pro 3",
    "0971:2007": "ColorMunki Photo or Design",
    "0765:6008": "i1Studio",
}
KIND = Kind("ArgyllCMS spotread", _DEVICES, program="spotread", missing=MISSING_SPOTREAD, sets_condition=True)
