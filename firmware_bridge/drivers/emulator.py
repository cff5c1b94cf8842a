"""What all emulators share: a pseudo-terminal, and the faults of a bad cable."""

import contextlib
import os
import random
import shutil
import tempfile
import threading
import time
import tty
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import ClassVar, Self

from edge.errors import InkmatchError
from firmware_bridge.transport.link import Bell, read_from, readable

Source = Callable[[], Sequence[float]]
"""Returns the 31 reflectance factors now under the aperture. Called once for each reading of a sample."""

LINE_FAULTS = {
    "silence": "requests are ignored",
    "lost": "requests are carried out, but no reply arrives",
    "garbage": "noise comes before each reply",
    "split": "replies arrive in pieces",
    "corrupt": "one bit of each reply is flipped",
    "truncate": "replies are cut short",
    "duplicate": "replies arrive twice",
    "late": "replies come after 4 s",
    "button": "the button is pressed between request and reply",
    "unplug": "the cable is pulled at the next request",
}


class Emulator:
    """An instrument that answers on `port` while it is used as a context manager.

    `switch` and `fail_once` take the names in `FAULTS`. `position` is what the aperture
    faces: "sample", "white" (its calibration tile), "black" (open air) or "paper". `pace` scales its delays.
    """

    FAULTS: ClassVar[dict[str, str]] = LINE_FAULTS

    def __init__(self, *, seed: int | None = None, pace: float = 1.0) -> None:
        self.port = ""
        self.faults: set[str] = set()
        self.position = "sample"
        self.pace = pace
        self.plugged = True
        self.requests: deque[bytes] = deque(maxlen=1000)
        self.outbox: deque[tuple[float, bytes]] = deque()  # each with its delay after the one before
        self._random = random.Random(seed)
        self._planned: list[tuple[int, str]] = []
        self._active: set[str] = set()
        self._lock = threading.RLock()
        self._thread: threading.Thread | None = None
        self._bell: Bell | None = None

    def __enter__(self) -> Self:
        # A link of our own: once closed, the pseudo-terminal's number soon belongs to someone else.
        self._folder = tempfile.mkdtemp(prefix="inkmatch-")
        self.port = os.path.join(self._folder, "port")
        self.plug_in()
        return self

    def __exit__(self, *_: object) -> None:
        self.unplug()
        shutil.rmtree(self._folder, ignore_errors=True)

    def plug_in(self, port: str | None = None) -> None:
        """Appears again, under another name if one is given."""
        self.unplug()
        self.port = port or self.port
        master, slave = os.openpty()
        tty.setraw(slave)
        os.set_blocking(master, False)
        os.symlink(os.ttyname(slave), self.port)
        self.outbox.clear()
        self.plugged, self._bell = True, Bell()
        self._thread = threading.Thread(target=self._serve, args=(master, slave, self._bell), daemon=True)
        self._thread.start()

    def unplug(self) -> None:
        self.plugged = False
        self._wake()
        if self._thread:
            self._thread.join()
            self._thread = None

    def press_button(self) -> None:
        with self._lock:
            self._active = set(self.faults)
            self._on_button()
        self._wake()

    def fail_once(self, fault: str, after: int = 0) -> None:
        """Has the fault for one request, once `after` others have gone by."""
        with self._lock:
            self._planned.append((after, self._known(fault)))

    def switch(self, fault: str, on: bool = True) -> None:
        with self._lock:
            (self.faults.add if on else self.faults.discard)(self._known(fault))

    @contextlib.contextmanager
    def placed(self, position: str) -> Iterator[None]:
        """Stands in for the operator during a calibration step: see `Supervisor`'s `stage`."""
        before, self.position = self.position, position
        try:
            yield
        finally:
            self.position = before

    def receive(self, data: bytes) -> None:
        """Takes what the host wrote, and puts the replies into `outbox`."""
        with self._lock:
            for request in self._requests_in(data):
                self.requests.append(request)
                self._active = self.faults | {fault for after, fault in self._planned if after == 0}
                self._planned = [(after - 1, fault) for after, fault in self._planned if after > 0]
                if "unplug" in self._active:
                    self.faults.discard("unplug")
                    self.plugged = False
                elif "silence" not in self._active:
                    if "button" in self._active:
                        self._on_button()
                    self._answer(request)

    def _known(self, fault: str) -> str:
        if fault not in self.FAULTS:
            raise InkmatchError(f"There is no fault {fault!r}. Choose from {', '.join(self.FAULTS)}.")
        return fault

    def _requests_in(self, data: bytes) -> list[bytes]:
        raise NotImplementedError

    def _answer(self, request: bytes) -> None:
        raise NotImplementedError

    def _on_button(self) -> None:
        raise NotImplementedError

    def _send(self, reply: bytes, delay: float = 0.0) -> None:
        chance, active = self._random, self._active
        if "lost" in active:
            return
        if "corrupt" in active:
            at = chance.randrange(len(reply))
            reply = reply[:at] + bytes([reply[at] ^ 1 << chance.randrange(8)]) + reply[at + 1 :]
        if "truncate" in active:
            reply = reply[: chance.randrange(len(reply))]
        if "duplicate" in active:
            reply *= 2
        if "garbage" in active:
            reply = chance.randbytes(chance.randint(1, 200)) + reply
        delay += 4.0 * ("late" in active)
        while reply:
            size = chance.randint(1, 32) if "split" in active else len(reply)
            self.outbox.append((delay, reply[:size]))
            reply, delay = reply[size:], 0.002

    def _wake(self) -> None:
        if self._bell:
            self._bell.ring()

    def _serve(self, master: int, slave: int, bell: Bell) -> None:
        # The slave stays open here, so that hosts can come and go without a hang-up.
        due: float | None = None
        try:
            while self.plugged:
                if due is None and self.outbox:
                    due = time.monotonic() + self.outbox[0][0] * self.pace
                if due is not None and time.monotonic() >= due:
                    with contextlib.suppress(BlockingIOError):  # nobody is reading
                        os.write(master, self.outbox.popleft()[1])
                    due = None
                    continue
                readable([master, bell.fileno()], None if due is None else due - time.monotonic())
                bell.clear()
                if data := read_from(master, 0, None):
                    self.receive(data)
        finally:
            with contextlib.suppress(FileNotFoundError):
                os.unlink(self.port)
            os.close(master)
            os.close(slave)
            bell.close()
