"""Starts and ends ArgyllCMS's spotread, and keeps it away from what is not its instrument."""

import contextlib
import fcntl
import os
import shutil
import signal
import subprocess
import time
from collections.abc import Callable

from firmware_bridge.drivers.driver import Choice
from firmware_bridge.drivers.spotread import MISSING_SPOTREAD
from firmware_bridge.drivers.spotread.dialogue import can_switch_to, listed_models, listed_ports
from firmware_bridge.drivers.usb import list_ports
from firmware_bridge.errors import NotConnected
from firmware_bridge.transport.link import Bell, cannot_open, chunks, read_from
from firmware_bridge.transport.ports import Roots, same_port

_FILTERS = {"M0": "n", "M1": "5", "M2": "u", "M3": "p"}
_SCANNED = ("ttyUSB", "ttyHS", "ttyACM", "rfcomm")
_LISTING_SECONDS = 15.0
_NO_FIRST_CALIBRATION, _SET_FILTER = "-N", "-F"
_EXCLUDE = "ARGYLL_EXCLUDE_SERIAL_SCAN"


class ChildLink:
    """A child process as a link. Close it in the thread that made it: it does not outlive that thread."""

    def __init__(
        self, name: str, command: list[str], environment: dict[str, str], cancel: Bell | None = None
    ) -> None:
        self.name = name
        self.held = contextlib.ExitStack()  # released once the child has ended
        self._command, self._environment, self._cancel = command, environment, cancel
        self._pipes = contextlib.ExitStack()
        self._start(command)

    @property
    def switches_condition(self) -> bool:
        return _SET_FILTER in self._command

    def restart_without_condition(self) -> None:
        self._end()
        self._command = self._command[: self._command.index(_SET_FILTER)]
        self._start(self._command)

    def restart_to_calibrate(self) -> None:
        """Starts it anew, without the flag that skips the first calibration."""
        self._end()
        self._start([word for word in self._command if word != _NO_FIRST_CALIBRATION])

    def _start(self, command: list[str]) -> None:
        keys, self._keys = os.pipe()
        self._output, output = os.pipe()
        self._pipes.callback(os.close, self._keys)
        self._pipes.callback(os.close, self._output)
        os.set_blocking(self._keys, False)
        if setpriv := shutil.which("setpriv"):  # ends the child even if this process is killed
            command = [setpriv, "--pdeathsig", "KILL", *command]
        try:
            # spotread takes the end of its input for a key, and calibrates on whatever it sees.
            # It therefore gets a copy of the writing end, and its input never ends.
            self._process = subprocess.Popen(
                command,
                stdin=keys,
                stdout=output,
                stderr=output,
                env=self._environment,
                pass_fds=[self._keys],
                start_new_session=True,
            )
        except OSError as error:
            self._pipes.close()
            raise NotConnected(f"spotread cannot be started: {error.strerror}. Reinstall argyll.") from error
        finally:
            os.close(keys)
            os.close(output)

    def write(self, data: bytes) -> None:
        with contextlib.suppress(OSError):  # the next read finds its end, and its last words
            os.write(self._keys, data)

    def read(self, seconds: float) -> bytes:
        data = read_from(self._output, seconds, self._cancel)
        if data is None:
            raise ChildEnded("spotread has ended.")
        return data

    def clock(self) -> float:
        return time.monotonic()

    def set_baud(self, baud: int) -> None:
        """A pipe has no speed."""

    def fileno(self) -> int:
        return self._output

    def close(self) -> None:
        self._end()
        self.held.close()

    def _end(self) -> None:
        for number in (signal.SIGTERM, signal.SIGKILL):  # the first lets it release a USB instrument
            if self._process.returncode is None:
                with contextlib.suppress(ProcessLookupError, subprocess.TimeoutExpired):
                    os.killpg(self._process.pid, number)
                    self._process.wait(1)
        self._pipes.close()


class ChildEnded(NotConnected):
    """The child has closed its output."""


def start_spotread(choice: Choice, roots: Roots, cancel: Bell | None = None) -> ChildLink:
    program = shutil.which("spotread")
    if program is None:
        raise NotConnected(MISSING_SPOTREAD)
    if not any((roots.dev / "bus/usb").glob("*")):
        raise NotConnected(
            f"spotread would hang, because {roots.dev}/bus/usb is missing or empty. "
            "Give this system access to USB, or use the spectrolino driver."
        )
    # At each start spotread writes to every USB serial port, be it a scale or a label printer.
    ports = [str(path) for path in roots.dev.iterdir() if path.name.startswith(_SCANNED)]
    excluded = ";".join(filter(None, [os.environ.get(_EXCLUDE), *ports]))
    environment = {**os.environ, "ARGYLL_NOT_INTERACTIVE": "1", "LC_ALL": "C", _EXCLUDE: excluded}
    with contextlib.ExitStack() as held:
        number, usage = choice.port, ""
        if not number.isdecimal():
            _lock(choice.port, held)
        if not number.isdecimal() or (choice.condition and _usb_instruments(roots)):
            usage = _usage(ChildLink(choice.port, [program, "-?"], environment, cancel))
        if not number.isdecimal():
            number = _number_of(choice.port, usage)
        model = listed_models(usage).get(number)
        command = [program, "-c", number, "-s", "-v", _NO_FIRST_CALIBRATION]
        if choice.condition and (not model or can_switch_to(model, choice.condition)):
            command += [_SET_FILTER, _FILTERS[choice.condition]]
        if stdbuf := shutil.which("stdbuf"):  # 2.3.1 leaves one prompt in its buffer
            command = [stdbuf, "-o0", *command]
        link = ChildLink(choice.port, command, environment, cancel)
        link.held.enter_context(held.pop_all())
    return link


def plug_watch(port: str, roots: Roots) -> Callable[[], bool]:
    """A function that tells whether the instrument is still plugged in as it is now. spotread would not say.

    A number in its list may be any of the USB instruments.
    """

    def plugged() -> set[tuple[str, int, bool]]:
        listed = _usb_instruments(roots)
        found = set()
        for path in listed if port.isdecimal() else [port]:
            with contextlib.suppress(OSError):
                found.add((path, os.stat(path).st_ino, path in listed))
        return found

    before = plugged()
    return lambda: before <= plugged()


def _usb_instruments(roots: Roots) -> list[str]:
    return [port.path for port in list_ports(roots) if "spotread" in port.kinds]


def _lock(path: str, held: contextlib.ExitStack) -> None:
    """Takes the lock that the serial drivers take, since spotread takes none."""
    try:
        descriptor = os.open(path, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
        held.callback(os.close, descriptor)
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except FileNotFoundError:
        pass  # spotread's list will say what there is instead
    except OSError as error:
        raise cannot_open(path, error.errno) from error


def _usage(lister: ChildLink) -> str:
    usage = b""
    with contextlib.closing(lister), contextlib.suppress(ChildEnded):
        for data in chunks(lister, _LISTING_SECONDS):
            usage = (usage + data)[-65536:]
    return usage.decode(errors="replace")


def _number_of(path: str, usage: str) -> str:
    listed = listed_ports(usage)
    for name, number in listed.items():
        if same_port(name, path):
            return number
    raise NotConnected(
        f"spotread does not see {path}; it lists {', '.join(listed) or 'no port'}. "
        "Plug the instrument in, or name one of those ports."
    )
