"""The GretagMacbeth Spectrolino and SpectroEye."""

from firmware_bridge.drivers.registry import Kind

_ADAPTERS = {
    "1a86:7523": "CH340 serial adapter",
    "0403:6001": "FTDI FT232 serial adapter",
    "0403:6015": "FTDI FT231X serial adapter",
    "067b:2303": "Prolific PL2303 serial adapter",
    "067b:23a3": "Prolific PL2303GC serial adapter",
    "067b:23c3": "Prolific PL2303GT serial adapter",
    "0557:2008": "ATEN UC-232A serial adapter",
    "10c4:ea60": "Silicon Labs CP210x serial adapter",
}
KIND = Kind(
    "Spectrolino or SpectroEye", _ADAPTERS, emulated=("spectrolino", "spectroeye"), behind_adapter=True
)
