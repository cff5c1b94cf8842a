"""Opens the chosen instrument, or finds one."""

import contextlib
import os
import time
from collections.abc import Iterator
from dataclasses import replace

from edge.errors import InkmatchError
from firmware_bridge.drivers.driver import Choice, Opening
from firmware_bridge.drivers.registry import KINDS, kind_named, module_of
from firmware_bridge.drivers.usb import list_ports
from firmware_bridge.errors import InstrumentError, NoAnswer, NotConnected
from firmware_bridge.measuring.memory import Memory
from firmware_bridge.measuring.session import Session
from firmware_bridge.measuring.status import Status
from firmware_bridge.transport.link import Bell, Link
from firmware_bridge.transport.ports import Port, Roots, stable_name
from firmware_bridge.transport.trace import Trace, TracedLink

VARIABLE = "INKMATCH_INSTRUMENT"
"""`none` keeps inkmatch away from all devices; `KIND:PORT` fixes the instrument. Both turn discovery off."""
_LONGEST_PAUSE = 30.0
_STRANGER_TRIES = 3


def discovery_enabled() -> bool:
    return os.environ.get(VARIABLE, "") in ("", "auto")


def fixed_choice() -> Choice | None:
    """The instrument that the environment names."""
    if discovery_enabled() or os.environ[VARIABLE] == "none":
        return None
    kind, _, port = os.environ[VARIABLE].partition(":")
    try:
        return Choice(kind, port)
    except InkmatchError as error:
        raise InkmatchError(f"{VARIABLE}: {error}") from error


class Connector:
    """Tries the given instrument alone; without one, the remembered one and then the likely ports.

    `kind` narrows the search. Given `roots` are searched whatever the environment says. See `Session` for
    `strict`; without it, a given CR30 is also used if it does not say what it is.
    """

    def __init__(
        self,
        memory: Memory,
        choice: Choice | None = None,
        *,
        kind: str | None = None,
        roots: Roots | None = None,
        trace: Trace | None = None,
        cancel: Bell | None = None,
        strict: bool = True,
    ) -> None:
        self.choice = choice or fixed_choice()
        self._memory, self._trace, self._cancel, self._strict = memory, trace, cancel, strict
        self._kinds = (kind,) if kind else KINDS
        if self.choice and self.choice.kind not in self._kinds:
            raise InkmatchError(f"{VARIABLE} names a {self.choice.kind}. Add --port to use a {kind}.")
        self._roots = roots or Roots()
        self._may_search = roots is not None or discovery_enabled()
        self._stable: dict[Choice, Choice] = {}
        self._failures: dict[tuple[Choice, int], tuple[int, float, NotConnected]] = {}

    def connect(self) -> Session:
        """Raises NotConnected with the remedy. Cheap to repeat: a silent port is left in peace."""
        if self.choice:
            stable = self._stable.get(self.choice)
            session = self._attempt(stable if stable and os.path.exists(stable.port) else self.choice, True)
            self._stable[self.choice] = self.stable(session.choice)
            return session
        if not self._may_search:
            raise NotConnected(self.nothing)
        problems = []
        remembered = self._memory.choice()
        if remembered and remembered.kind in self._kinds and self._is_present(remembered.port):
            try:
                return self._attempt(remembered, True)
            except NotConnected as error:
                problems.append(error)
        for session in self._search(problems, remembered):
            self._memory.choose(session.choice)
            return session
        raise problems[0] if problems else NotConnected(self.nothing)

    @property
    def nothing(self) -> str:
        """What to say when no port has an instrument."""
        if self._may_search:
            return "No instrument found. Switch it on, then plug it in."
        return f"Not looking for instruments, because {VARIABLE} is set. Unset it."

    def survey(self) -> Iterator[tuple[Port, Status]]:
        """Each port with what answers there."""
        for port in self.ports():
            outcome = self._identify(port, None)
            if isinstance(outcome, Session):
                with outcome:
                    status = outcome.status()
            elif isinstance(outcome, NoAnswer):
                status = Status(problem="No instrument answers. If it is one, switch it on.")
            else:
                status = Status(problem=str(outcome or "Unlikely to be an instrument, so nothing was sent."))
            yield port, status

    def ports(self) -> list[Port]:
        return list_ports(self._roots) if self._may_search else []

    def stable(self, choice: Choice) -> Choice:
        return replace(choice, port=stable_name(choice.port, self._roots))

    def prefer(self, choice: Choice) -> bool:
        """Comes back to this instrument from now on. True if that is also saved."""
        self._memory.choose(stable := self.stable(choice))
        remembered = self._memory.choice() == stable
        self.choice = None if remembered and self._may_search else choice
        return remembered and not self._memory.trouble

    def forget_failures(self) -> None:
        self._failures.clear()

    def forget_chosen_failures(self) -> None:
        wanted = (self.choice, self._stable.get(self.choice)) if self.choice else (self._memory.choice(),)
        self._failures = {key: failure for key, failure in self._failures.items() if key[0] not in wanted}

    def _is_present(self, path: str) -> bool:
        if "/bus/usb/" in path:  # such a number is handed to any device
            return any(port.path == path for port in self.ports())
        return path.isdecimal() or os.path.exists(path)

    def _search(self, problems: list[NotConnected], remembered: Choice | None) -> Iterator[Session]:
        # The instrument that was in use comes first, wherever it is plugged in now.
        for port in sorted(self.ports(), key=lambda port: not (remembered and remembered.kind in port.kinds)):
            outcome = self._identify(port, remembered)
            if isinstance(outcome, Session):
                yield outcome
            elif outcome and not isinstance(outcome, NoAnswer):
                problems.append(outcome)

    def _identify(self, port: Port, remembered: Choice | None) -> Session | NotConnected | None:
        kinds = [kind for kind in port.kinds if kind in self._kinds]
        if kinds and port.problem:
            return NotConnected(port.problem)
        failure = None
        for kind in kinds:
            condition = remembered.condition if remembered and remembered.kind == kind else ""
            if (choice := Choice(kind, port.stable_path, condition)) == remembered:
                break  # just tried, and known to be no other kind
            try:
                return self._attempt(choice, False)
            except NoAnswer as error:
                failure = error
            except NotConnected as error:
                return error
        return failure

    def _attempt(self, choice: Choice, chosen: bool) -> Session:
        key = (choice, _plugging(choice.port))
        count, when, error = self._failures.get(key, (0, 0.0, None))
        if error:
            # A stranger is given up until it is plugged in anew. The chosen one may just be switched off.
            given_up = count >= _STRANGER_TRIES and not chosen and not kind_named(choice.kind).program
            if given_up or time.monotonic() - when < min(2.0**count, _LONGEST_PAUSE):
                raise error.with_traceback(None)
        try:
            session = self._open(choice, chosen)
        except InstrumentError as cause:
            failure = cause if isinstance(cause, NotConnected) else NotConnected(str(cause))
            if isinstance(cause, NoAnswer) or kind_named(choice.kind).program:
                self._failures[key] = (min(count + 1, 10), time.monotonic(), failure)
            raise failure from None
        self._failures.pop(key, None)
        return session

    def _open(self, choice: Choice, chosen: bool) -> Session:
        with contextlib.ExitStack() as on_failure:

            def hold(link: Link) -> Link:
                on_failure.callback(link.close)
                return TracedLink(link, self._trace) if self._trace else link

            opening = Opening(
                choice, self._roots, self._cancel, chosen, self._strict or not self.choice, hold
            )
            link, driver = module_of(choice.kind, "driver").connect(opening)
            session = Session(choice, link, driver, self._memory, strict=self._strict)
            on_failure.pop_all()
        return session


def _plugging(path: str) -> int:
    """Changes when the device is plugged in anew, as its node is then made anew."""
    try:
        node = os.stat(path)
    except OSError:
        return 0
    return hash((node.st_ino, node.st_ctime_ns))
