"""The hex lines of the Spectrolino and SpectroEye, without any I/O."""

import re
import struct
from typing import NamedTuple

from firmware_bridge.errors import InstrumentError, NeedsCalibration


class Message(NamedTuple):
    request: str  # in hex
    reply: bytes  # how the reply starts
    size: int  # of the reply, in bytes


PARAMETERS = Message("00", b"\x0b", 6)
IDENTITY = Message("2B", b"\x31", 40)
REFLECTANCE_MODE = Message("4D9B", b"\x1f", 3)
ABSOLUTE_WHITE = Message("1601010300", b"\x1f", 3)  # with Status T, D50 and 2°, which no spectrum depends on
BUTTON_ON = Message("33000000", b"\x1f", 3)
BUTTON_OFF = Message("33000100", b"\x1f", 3)
EVENT = Message("07", b"\x12", 3)
MEASURE = Message("20", b"\x25", 2)
CALIBRATE = Message("220907", b"\x25", 2)
SPECTRUM = Message("B80900", b"\xb9\x09\x00", 153)
OLDER_SPECTRUM = Message("050900", b"\x10\x09\x00", 150)

NOT_UNDERSTOOD = 0x26
SAMPLE_EVENT = 0x01
MEASURED, CALIBRATED, NOT_READY = 0x00, 0x13, 0x15
BANDS = 36
CONDITIONS = {0x01: "M0", 0x02: "M3", 0x05: "M2"}  # by filter. The D65 filter meets none of them

_LINE = re.compile(rb":((?:[0-9A-Fa-f]{2})+)\r?\Z")
_LONGEST_LINE = 1024
_SERVICE = "Switch it off and on; if that does not help, it needs repair."
_ERRORS = {
    0x02: "a power fault. Check its power supply.",
    0x04: f"a lamp fault. {_SERVICE}",
    0x06: "that its filter is out of position. Seat the filter and calibrate.",
    0x07: "a timeout. Check the cable and try again.",
    0x09: "that measuring is disabled. Switch it off and on.",
    0x0E: "too much light or a bad white calibration. Hold it flat and try again, or calibrate.",
    0x15: "that it is not ready. Wait a moment and try again.",
    0x32: "a doubtful white calibration. Clean its own white tile, put it on that and try again.",
    0x35: "that it is in emission mode. Switch it off and on.",
}


def tile_data(filter_code: int) -> Message:
    return Message(f"B3{filter_code:02X}", b"\xb4", 165)


def line(message: Message) -> bytes:
    return f";{message.request}\r\n".encode()


def take_replies(buffer: bytearray) -> list[bytes]:
    """Removes the complete lines from the buffer, and decodes those that are well formed."""
    *lines, rest = bytes(buffer).translate(None, b"\x11\x13").split(b"\n")  # XON and XOFF may be switched on
    buffer[:] = rest[-_LONGEST_LINE:]
    found = (_LINE.match(text, max(text.rfind(b":"), 0)) for text in lines)
    return [bytes.fromhex(match[1].decode()) for match in found if match]


def text(field: bytes) -> str:
    name = field.partition(b"\0")[0].decode("ascii", "replace").strip()
    return name if name.isprintable() else ""


def identity(reply: bytes) -> tuple[str, str, tuple[int, ...]]:
    """Name, serial number, and the axis as first wavelength, count and step."""
    return (
        text(reply[1:19]),
        str(struct.unpack_from("<H", reply, 19)[0]),
        struct.unpack_from("<3H", reply, 34),
    )


def factors(reply: bytes) -> tuple[float, ...]:
    return struct.unpack_from(f"<{BANDS}f", reply, 3)


def failure(model: str, code: int) -> InstrumentError:
    if code == 0x37:
        return NeedsCalibration(f"The {model} is not calibrated. Calibrate it on its white tile.")
    return InstrumentError(f"The {model} reports " + _ERRORS.get(code, f"fault {code:02X}. {_SERVICE}"))
