"""Runs the app in the terminal, and ends the process when that terminal goes away."""

import ctypes
import gc
import os
import select
import signal
import threading
from collections.abc import Callable
from types import FrameType

from tui.app.shell import ShellApp
from tui.app.textual_internals import harden_input

_GRACE_SECONDS = 2.0
_M_ARENA_MAX = -8
_START_UP_SECONDS = 5.0  # the command turns the garbage collector off for start-up


def run(app: ShellApp, release: Callable[[], object]) -> None:
    """`release` frees the instrument and whatever else must not outlive the process. It is called once."""
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(_M_ARENA_MAX, 1)  # else glibc keeps each worker thread's freed memory apart
    once = threading.Lock()
    released, ended = threading.Event(), threading.Event()
    signals, signalled = os.pipe()

    def release_once() -> None:
        if once.acquire(blocking=False):
            try:
                release()
            finally:
                released.set()
        released.wait()

    def on_signal(number: int, frame: FrameType | None) -> None:
        os.write(signalled, bytes([number]))

    def watch() -> None:
        poll = select.poll()
        poll.register(signals, select.POLLIN)
        poll.register(0, 0)  # a hang-up is reported unasked, also where no SIGHUP comes
        while (ready := dict(poll.poll())).get(0) == select.POLLNVAL:  # macOS cannot poll a terminal
            poll.unregister(0)
        number = os.read(signals, 1)[0] if signals in ready else signal.SIGHUP
        if number == signal.SIGTERM:  # the terminal is still there, and should get its screen back
            app.quit_soon()
            if ended.wait(_GRACE_SECONDS):
                return
        # Textual would wait for ever to write to a dead terminal. Every step is on the disk already.
        try:
            release_once()
        finally:
            os._exit(128 + number)

    for number in (signal.SIGHUP, signal.SIGTERM):
        signal.signal(number, on_signal)
    threading.Thread(target=watch, name="terminal", daemon=True).start()
    collecting = threading.Timer(_START_UP_SECONDS, gc.enable)
    collecting.daemon = True
    collecting.start()
    try:
        harden_input()
        app.run()
    finally:
        ended.set()
        release_once()
    if app.failure:
        raise app.failure
