"""The CR30's 60-byte frames, without any I/O."""

import struct

SIZE = 60
MODEL, SERIAL = b"\xaa\x0a\x00", b"\xaa\x0a\x01"
TRIGGER, HEADER = b"\xbb\x01\x00", b"\xbb\x01\x09"
BLACK, WHITE = b"\xbb\x10\x00", b"\xbb\x11\x00"
PARTS = {b"\xbb\x01\x10": 12, b"\xbb\x01\x11": 12, b"\xbb\x01\x12": 7}  # with how many values each holds
FIRST_FIVE = b"\xbb\x01\x13"  # repeats the first five values
AXIS = bytes([40, 31, 10])  # from 400 nm, 31 bands, by 10 nm

MODEL_AT, SERIAL_AT, AXIS_AT, VALUES_AT, FIRST_FIVE_AT, MAGNET_AT, MARKER_AT = 39, 19, 4, 6, 34, 24, 58


def frame(command: bytes, fields: dict[int, bytes] | None = None) -> bytes:
    """A whole frame, with the given bytes at their offsets."""
    body = bytearray(command.ljust(MARKER_AT, b"\0") + b"\xff")
    for offset, value in (fields or {}).items():
        body[offset : offset + len(value)] = value
    return bytes(body) + bytes([sum(body) % 256])


def take_frames(buffer: bytearray) -> list[bytes]:
    """Removes the complete frames from the buffer, and any noise before them."""
    frames = []
    start = 0
    while len(buffer) - start >= SIZE:
        if buffer[start] in (0xAA, 0xBB) and _is_frame(window := bytes(buffer[start : start + SIZE])):
            frames.append(window)
            start += SIZE
        else:
            start += 1
    del buffer[:start]
    return frames


def _is_frame(window: bytes) -> bool:
    # One window of noise in 256 has a good checksum, so the fixed bytes are checked too.
    if sum(window[:-1]) % 256 != window[-1]:
        return False
    if count := PARTS.get(window[:3]):
        return window[MARKER_AT] == 0xFF and not any(window[VALUES_AT + 4 * count : MARKER_AT])
    return window[MARKER_AT] == 0xFF or from_button(window)


def from_button(reply: bytes) -> bool:
    return reply.startswith(HEADER) and reply[MARKER_AT] == 0


def shows_magnet(reply: bytes) -> bool:
    return from_button(reply) and reply[MAGNET_AT] == 1


def text_at(reply: bytes, offset: int) -> str:
    text = reply[offset:MARKER_AT].partition(b"\0")[0].decode("ascii", "replace")
    return text.strip() if text.isprintable() else ""


def factors_at(reply: bytes, offset: int, count: int) -> list[float]:
    return [percent / 100 for percent in struct.unpack_from(f"<{count}f", reply, offset)]
