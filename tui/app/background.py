"""Slow calls, off the screen's thread."""

import asyncio
import threading
from collections.abc import Callable, Coroutine
from concurrent.futures import Future
from typing import Any, TypeVar

from textual.dom import DOMNode

_T = TypeVar("_T")


async def in_thread(work: Callable[[], _T]) -> _T:
    """Unlike an executor's thread, this one never holds up the exit. The store survives a cut at any point."""
    future: Future[_T] = Future()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:  # noqa: BLE001  (raised again in the caller)
            future.set_exception(error)

    threading.Thread(target=run, name="work", daemon=True).start()
    return await asyncio.wrap_future(future)


def in_worker(owner: DOMNode, work: Callable[[], Coroutine[Any, Any, None]]) -> None:
    """Runs beside the owner's message loop, and ends with the owner."""

    async def run() -> None:
        await work()

    owner.run_worker(run, description="work")  # type: ignore[arg-type]
