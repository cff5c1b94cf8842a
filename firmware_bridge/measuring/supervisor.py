"""The one object through which the screens use the instrument.

    with Supervisor(store, on_status=show, on_button=take, on_button_error=warn) as instrument:
        instrument.close_on_hangup()
        sample = instrument.measure(3).sample

A thread of its own connects, reconnects and listens for the button. All methods may be called from any
thread. `status` and `reconnect` return at once; the others block, so a screen calls them from a worker, and
they raise InkmatchError with a message for the operator. Callbacks run on the supervisor's thread: they must
not block or call blocking methods here. Post a message from them.
"""

import atexit
import contextlib
import signal
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from types import FrameType
from typing import Any, Self, TypeVar

from edge.errors import InkmatchError
from edge.log import log_event, log_fault
from edge.store import Store
from firmware_bridge.drivers.driver import CalibrationStep, Choice
from firmware_bridge.errors import NotConnected
from firmware_bridge.measuring.averaging import Measurement
from firmware_bridge.measuring.discovery import Connector
from firmware_bridge.measuring.memory import Memory
from firmware_bridge.measuring.session import DRIFT_LIMIT, Session
from firmware_bridge.measuring.status import Status, Verification
from firmware_bridge.transport.link import Bell, readable
from firmware_bridge.transport.ports import Port, Roots, same_port
from firmware_bridge.transport.trace import Trace

_T = TypeVar("_T")
_CLOSED = "The instrument was closed."
_RETRY_SECONDS = 2.0
_AFTER_ERROR_SECONDS = 0.25


class Supervisor:
    """Owns the instrument from `start()` to `close()`, or within a `with` block.

    Without a `choice` it follows INKMATCH_INSTRUMENT, else the remembered instrument, else discovery.
    `on_status` gets each new status, `on_button` each good reading from the instrument's button, and
    `on_button_error` the reason why a press gave none; all three are attributes that may be set later.
    `stage` wraps each calibration step: pass an emulator's `placed` to have it play the operator.
    """

    def __init__(
        self,
        store: Store | None,
        choice: Choice | None = None,
        *,
        on_status: Callable[[Status], object] | None = None,
        on_button: Callable[[Measurement], object] | None = None,
        on_button_error: Callable[[InkmatchError], object] | None = None,
        trace: Path | None = None,
        stage: Callable[[str], contextlib.AbstractContextManager[object]] = contextlib.nullcontext,
        roots: Roots | None = None,
    ) -> None:
        self.on_status, self.on_button, self.on_button_error = on_status, on_button, on_button_error
        self._stage = stage
        self._memory = Memory(store)
        self._work, self._cancel = Bell(), Bell()
        self._connector = Connector(
            self._memory, choice, roots=roots, trace=Trace(trace) if trace else None, cancel=self._cancel
        )
        self._session: Session | None = None
        self._status = Status(problem="Looking for the instrument.")
        self._jobs: deque[tuple[Callable[[], Any], Future[Any]]] = deque()
        self._lock = threading.RLock()
        self._closed = False
        self._thread = threading.Thread(target=self._run, name="instrument", daemon=True)

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.close()

    def start(self) -> Self:
        with self._lock:
            if self._thread.ident is None and not self._closed:
                atexit.register(self.close)
                self._thread.start()
        return self

    def close(self) -> None:
        """Breaks off whatever is going on, frees the port and ends any child. Safe to call again."""
        self._closed = True
        self._cancel.ring()
        self._work.ring()
        atexit.unregister(self.close)
        if self._thread.is_alive() and threading.current_thread() is not self._thread:
            self._thread.join(5)

    def close_on_hangup(self) -> None:
        """From the main thread: on SIGHUP or SIGTERM, close and then do what the signal would have done."""
        for number in (signal.SIGHUP, signal.SIGTERM):
            before = signal.getsignal(number)

            def handle(number: int, frame: FrameType | None, before: Any = before) -> None:
                self.close()
                if callable(before):
                    before(number, frame)
                else:
                    signal.signal(number, signal.SIG_DFL)
                    signal.raise_signal(number)

            if before != signal.SIG_IGN:
                signal.signal(number, handle)

    @property
    def status(self) -> Status:
        return self._status

    def connect(self) -> Status:
        """Waits for a connection attempt, and raises if it fails."""
        return self._call(lambda: self._connected().status())

    def reconnect(self) -> None:
        """Lets go of the instrument and looks again, also at ports that were silent before."""

        def afresh() -> None:
            self._drop("Looking for the instrument.")
            self._connector.forget_failures()

        self._submit(afresh)

    def ports(self) -> list[Port]:
        """What is plugged in, for a screen to offer. Opens nothing."""
        return self._connector.ports()

    def is_excluded(self, port: Port) -> bool:
        return self._connector.is_excluded(port)

    def exclude(self, port: Port, excluded: bool = True) -> None:
        """Keeps the search off a port that belongs to another device, or lets it back."""

        def change() -> None:
            self._connector.exclude(port.path, excluded)
            if excluded and self._session and same_port(self._session.choice.port, port.path):
                self._drop("Looking for the instrument.")

        self._call(change)

    @property
    def is_expected(self) -> bool:
        """Whether the station has an instrument of its own, be it connected or not."""
        return bool(self._connector.choice or self._memory.choice())

    def choose(self, choice: Choice | None) -> Status:
        """Changes to this instrument and, if it answers, remembers it. None goes back to discovery."""

        def change() -> Status:
            self._drop("Looking for the instrument.")
            self._connector.forget_failures()
            before, self._connector.choice = self._connector.choice, choice
            if choice is None:
                self._memory.choose(None)
                return self._connected().status()
            try:
                session = self._connected()
            finally:
                self._connector.choice = before
            self._connector.prefer(session.choice)
            return session.status()

        return self._call(change)

    def measure(
        self, count: int = 1, name: str = "reading", progress: Callable[[int, int], None] | None = None
    ) -> Measurement:
        """Takes `count` readings and averages them; `progress(done, total)` follows each. Show its warnings.

        To let the operator move between readings, pass single ones to `averaging.average` instead.
        Raises NeedsCalibration when the screen should offer the calibration.
        """
        return self._call(lambda: self._connected().measure(count, name, progress))

    def calibration_steps(self) -> list[CalibrationStep]:
        """Show each instruction in turn, and pass its step to `calibrate` when the operator is ready."""
        return self._call(lambda: self._connected().driver.calibration_steps())

    def calibrate(self, step: CalibrationStep) -> bool:
        """True after the last step. If a step fails, show the error and offer the same step again."""

        def run() -> bool:
            session = self._connected()
            with self._stage(step.key):
                return session.calibrate(step)

        return self._call(run)

    def record_reference(self) -> Measurement:
        """Measures a durable coloured tile, straight after a calibration, for `verify` to compare with."""
        return self._call(lambda: self._connected().record_reference())

    def verify(self, limit: float = DRIFT_LIMIT) -> Verification:
        """Measures the verification tile. A failure warns on every reading until one passes."""
        return self._call(lambda: self._connected().verify(limit))

    def _call(self, job: Callable[[], _T]) -> _T:
        if threading.current_thread() is self._thread:
            raise RuntimeError("a callback must not wait for the supervisor")
        return self._submit(job).result()

    def _submit(self, job: Callable[[], _T]) -> Future[_T]:
        future: Future[_T] = Future()
        with self._lock:
            if self._closed:
                future.set_exception(NotConnected(_CLOSED))
            else:
                self._jobs.append((job, future))
                self.start()
        self._work.ring()
        return future

    def _run(self) -> None:
        try:
            while not self._closed:
                self._work.clear()
                if self._jobs:
                    self._do_next_job()
                else:
                    self._idle()
        except BaseException as error:
            log_fault(error)
            raise
        finally:  # also after a bug, so that no caller waits for ever
            with self._lock:
                self._closed = True
                for _, future in self._jobs:
                    future.set_exception(NotConnected(_CLOSED))
            self.on_status = None
            self._drop(_CLOSED)
            self._work.close()
            self._cancel.close()

    def _do_next_job(self) -> None:
        job, future = self._jobs[0]
        if self._session is None:
            self._connector.forget_chosen_failures()  # somebody is waiting, so try now
        try:
            result = job()
        except InkmatchError as error:
            self._after(error)
            future.set_exception(error)
        else:
            self._after(None)
            future.set_result(result)
        self._jobs.popleft()

    def _idle(self) -> None:
        pause = _AFTER_ERROR_SECONDS
        try:
            session = self._connected()
            pressed = session.poll()
            self._after(None)
            if pressed and self.on_button:
                self.on_button(pressed)
            pause = 0 if pressed else session.driver.poll_seconds
        except InkmatchError as error:
            self._after(error)
            if self.on_button_error and not isinstance(error, NotConnected):
                self.on_button_error(error)
        if self._closed:
            return
        if self._session:
            readable([self._work.fileno(), self._session.link.fileno()], pause)
        else:
            readable([self._work.fileno()], _RETRY_SECONDS)

    def _connected(self) -> Session:
        if self._session is None:
            self._session = self._connector.connect()
            self._after(None)
        return self._session

    def _after(self, error: InkmatchError | None) -> None:
        if isinstance(error, NotConnected):
            self._drop(str(error))
        elif self._session:
            self._publish(self._session.status())

    def _drop(self, problem: str) -> None:
        if self._session:
            self._session.link.close()
            self._session = None
        self._publish(Status(problem=problem))

    def _publish(self, status: Status) -> None:
        if status != self._status:
            if (status.connected, status.problem) != (self._status.connected, self._status.problem):
                log_event(status.problem or f"Connected to the {status.model} on {status.port}.")
            self._status = status
            if self.on_status and not self._closed:
                self.on_status(status)
