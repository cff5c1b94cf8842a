"""Bytes to and from an instrument, with every wait bounded and able to be cancelled."""

import contextlib
import errno
import os
import select
import termios
import time
from collections.abc import Iterator
from typing import Protocol

import serial

from firmware_bridge.errors import NotConnected
from firmware_bridge.transport.ports import permission_remedy


class Link(Protocol):
    name: str

    def write(self, data: bytes) -> None: ...

    def read(self, seconds: float) -> bytes:
        """Whatever arrives first, or nothing after that time."""

    def clock(self) -> float:
        """The seconds that timeouts are counted in."""

    def set_baud(self, baud: int) -> None: ...

    def fileno(self) -> int: ...

    def close(self) -> None: ...


def chunks(link: Link, seconds: float) -> Iterator[bytes]:
    """What arrives within the time. It ends then, even if the line babbles on."""
    deadline = link.clock() + seconds
    while (left := deadline - link.clock()) > 0:
        if data := link.read(left):
            yield data


class Bell:
    """Wakes a thread that is waiting for file descriptors."""

    def __init__(self) -> None:
        reading, writing = os.pipe2(os.O_NONBLOCK | os.O_CLOEXEC)
        # File objects, so that a late ring cannot hit a descriptor that has been reused.
        self._out, self._in = os.fdopen(reading, "rb", 0), os.fdopen(writing, "wb", 0)

    def ring(self) -> None:
        with contextlib.suppress(ValueError, OSError):
            self._in.write(b"!")

    def clear(self) -> None:
        self._out.read(65536)

    def fileno(self) -> int:
        return self._out.fileno()

    def close(self) -> None:
        self._in.close()
        self._out.close()


def readable(descriptors: list[int], seconds: float | None) -> list[int]:
    """Waits until some of them have data or have hung up."""
    poller = select.poll()
    for descriptor in descriptors:
        poller.register(descriptor, select.POLLIN)
    return [descriptor for descriptor, _ in poller.poll(None if seconds is None else max(seconds, 0) * 1000)]


def read_from(descriptor: int, seconds: float, cancel: Bell | None) -> bytes | None:
    """As `Link.read`, but None once the other end has gone."""
    ready = readable([descriptor, cancel.fileno()] if cancel else [descriptor], seconds)
    if cancel and cancel.fileno() in ready:
        raise NotConnected("The instrument was closed.")
    try:
        return (os.read(descriptor, 4096) or None) if ready else b""
    except BlockingIOError:
        return b""
    except OSError:
        return None


def cannot_open(path: str, code: int | None) -> NotConnected:
    if code in (errno.EACCES, errno.EPERM):
        return NotConnected(permission_remedy(path))
    if code in (errno.EAGAIN, errno.EBUSY):
        return NotConnected(
            f"{path} is in use by another login or program. Quit inkmatch there; `fuser -v {path}` shows who."
        )
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return NotConnected(f"There is nothing at {path}. Plug the instrument in and switch it on.")
    return NotConnected(f"{path} is not a working serial port. See `inkmatch instrument find`.")


class SerialLink:
    """A serial port without flow control, locked against other logins. `framing` is bits, parity and stops."""

    def __init__(self, path: str, cancel: Bell | None = None, baud: int = 9600, framing: str = "8N1") -> None:
        self.name = path
        self._cancel = cancel
        try:
            self._port = serial.Serial(
                path, baud, int(framing[0]), framing[1], int(framing[2]), timeout=0, exclusive=True
            )
        except (OSError, termios.error, ValueError) as error:
            raise cannot_open(path, getattr(error, "errno", None)) from error

    def write(self, data: bytes) -> None:
        # One system call: the CR30 ignores a frame that comes in two.
        try:
            written = os.write(self.fileno(), data)
        except OSError as error:
            raise self._unplugged() from error
        if written < len(data):
            raise self._unplugged()

    def read(self, seconds: float) -> bytes:
        data = read_from(self.fileno(), seconds, self._cancel)
        if data is None:
            raise self._unplugged()
        return data

    def clock(self) -> float:
        return time.monotonic()

    def set_baud(self, baud: int) -> None:
        try:
            self._port.baudrate = baud
        except (OSError, termios.error) as error:
            raise self._unplugged() from error

    def fileno(self) -> int:
        return self._port.fileno()

    def close(self) -> None:
        if not self._port.is_open:
            return
        # Closing would wait up to 30 s for bytes that a dead adapter never takes.
        with contextlib.suppress(OSError, termios.error):
            if self._port.out_waiting:
                self._port.reset_output_buffer()
        with contextlib.suppress(OSError, termios.error):
            self._port.close()

    def _unplugged(self) -> NotConnected:
        return NotConnected(f"The instrument on {self.name} was unplugged. Plug it in again.")
