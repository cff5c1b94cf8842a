"""A real process on a pseudo-terminal of our own."""

import contextlib
import fcntl
import os
import re
import select
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path

INKMATCH = str(Path(sys.executable).with_name("inkmatch"))
_ESCAPES = re.compile(r"\x1b\[[0-?]*[ -/]*[@-~]")
_PATIENCE = int(os.environ.get("PATIENCE", "120"))  # seconds
_GLANCE = 0.02  # seconds


class Terminal:
    """With `controlling`, the process gets SIGHUP when the terminal closes, as after a login."""

    def __init__(self, *command, size=(80, 24), controlling=True, **environment):
        self._master, slave = os.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
        surroundings = {
            "TERM": "xterm-256color",
            "INKMATCH_INSTRUMENT": "none",
            "LANG": "C.UTF-8",
        } | environment
        inherited = {
            key: value for key, value in os.environ.items() if key not in ("COLUMNS", "LINES", "COLORTERM")
        }
        self.process = subprocess.Popen(
            ["setsid", *["--ctty"] * controlling, *map(str, command)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=inherited | {key: str(value) for key, value in surroundings.items()},
        )
        os.close(slave)
        self.output, self._seen = b"", 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.hang_up()
        self.process.kill()
        self.process.wait()

    def hang_up(self):
        if self._master is not None:
            os.close(self._master)
            self._master = None

    @property
    def text(self):
        """What was written since the last key, without escapes."""
        return _ESCAPES.sub("", self.output[self._seen :].decode(errors="replace"))

    def read(self, seconds):
        """False once the process has let go of the terminal."""
        if select.select([self._master], [], [], seconds)[0]:
            try:
                self.output += os.read(self._master, 65536)
            except OSError:
                return False
        return True

    def expect(self, *texts):
        deadline = time.monotonic() + _PATIENCE
        while not all(text in self.text for text in texts):
            assert self.read(0.1) and time.monotonic() < deadline, f"no {texts} in: {self.text[-3000:]}"

    def send(self, keys):
        self._seen = len(self.output)
        os.write(self._master, keys if isinstance(keys, bytes) else keys.encode())

    def go_on(self, *texts):
        """Presses Enter like an operator: after a look at a still screen, and again if it did nothing."""
        for _ in range(10):
            self.until_quiet(0.5)
            self.send("\r")
            self.read(5)
            if len(self.output) > self._seen:
                break
        self.expect(*texts)

    def until_quiet(self, seconds):
        """Until the process has neither written nor wanted the processor for so long, however loaded that is."""
        still = working = 0
        deadline = time.monotonic() + _PATIENCE
        while still < seconds / _GLANCE:
            assert time.monotonic() < deadline, f"never at rest: {self.text[-3000:]}"
            length = len(self.output)
            self.read(_GLANCE)
            working = (
                working + 1 if self._is_working() else 0
            )  # a timer or a scale wakes it for a moment only
            still = still + 1 if length == len(self.output) and working < 4 else 0

    def _is_working(self):
        for thread in Path(f"/proc/{self.process.pid}/task").glob("*/stat"):
            with contextlib.suppress(OSError):
                if thread.read_text().rpartition(")")[2].split()[0] in "RD":
                    return True
        return False

    def finish(self):
        """Reads to the end, and returns the exit status."""
        deadline = time.monotonic() + _PATIENCE
        while self.read(0.1):
            assert time.monotonic() < deadline
        return self.process.wait(_PATIENCE)
