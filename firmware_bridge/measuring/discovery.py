"""Opens the chosen instrument, or finds one.

Opening a serial port raises DTR and RTS, which resets many devices, and a scale may take our question for a
command. So the search opens only ports with an instrument's own USB id, once each time they are plugged in.
"""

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
from firmware_bridge.measuring import timestamps
from firmware_bridge.measuring.memory import Memory
from firmware_bridge.measuring.session import Session
from firmware_bridge.measuring.status import Status
from firmware_bridge.transport.link import Bell, Link
from firmware_bridge.transport.ports import Port, Roots, same_port, stable_name
from firmware_bridge.transport.trace import Trace, TracedLink

VARIABLE = "INKMATCH_INSTRUMENT"
"""`none` keeps inkmatch away from all devices; `KIND:PORT` fixes the instrument. Both turn discovery off."""
_LONGEST_PAUSE = 30.0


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

    `kind` narrows the search, and for an instrument behind a plain adapter allows it. Given `roots` are
    searched whatever the environment says. See `Session` for `strict`; without it, a given CR30 is also used
    if it does not say what it is.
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
        self._searched = [kind] if kind else [one for one in KINDS if not kind_named(one).behind_adapter]
        if self.choice and self.choice.kind not in self._kinds:
            raise InkmatchError(f"{VARIABLE} names a {self.choice.kind}. Add --port to use a {kind}.")
        self._roots = roots or Roots()
        self._may_search = roots is not None or discovery_enabled()
        self._stable: dict[Choice, Choice] = {}
        self._failures: dict[tuple[Choice, str], tuple[int, float, NotConnected]] = {}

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
        if not self._may_search:
            return f"Not looking for instruments, because {VARIABLE} is set. Unset it."
        spare = [port.path for port in self.ports() if port.kinds and not self.is_excluded(port)]
        return "No instrument found. Switch it on, then plug it in." + (
            f" If it is on {spare[0]}, choose it under Instrument, or with `inkmatch instrument use`."
            if spare
            else ""
        )

    def survey(self, adapters: bool = False) -> Iterator[tuple[Port, Status]]:
        """Each port with what answers there. Plain serial adapters are asked only with `adapters`."""
        self.forget_failures()
        claimed = self._memory.choice()
        for port in self.ports():
            kinds = [kind for kind in port.kinds if kind in (self._kinds if adapters else self._searched)]
            if claimed and same_port(claimed.port, port.path):
                kinds = list(dict.fromkeys([claimed.kind, *kinds]))
            outcome = self._identify(port, kinds, None)
            if isinstance(outcome, Session):
                with outcome:
                    status = outcome.status()
            elif isinstance(outcome, NoAnswer):
                status = Status(problem="No instrument answers. If it is one, switch it on.")
            else:
                status = Status(problem=str(outcome or self._why_not_asked(port)))
            yield port, status

    def ports(self) -> list[Port]:
        return list_ports(self._roots) if self._may_search else []

    def is_excluded(self, port: Port) -> bool:
        return any(same_port(port.path, other) for other in self._memory.excluded())

    def exclude(self, path: str, excluded: bool = True) -> None:
        """Keeps the search off this port, under its lasting name, or lets it back."""
        if excluded and not os.path.exists(path):
            raise InkmatchError(f"There is nothing at {path}. Plug the device in, and name its port.")
        self._memory.exclude(stable_name(os.path.abspath(path), self._roots), excluded)
        if self._memory.trouble:
            raise InkmatchError(self._memory.trouble)

    def stable(self, choice: Choice) -> Choice:
        return replace(choice, port=stable_name(choice.port, self._roots))

    def prefer(self, choice: Choice) -> bool:
        """Comes back to this instrument from now on. True if that is also saved."""
        self._memory.exclude(choice.port, False)
        self._memory.choose(stable := self.stable(choice))
        remembered = self._memory.choice() == stable
        self.choice = None if remembered and self._may_search else choice
        return remembered and not self._memory.trouble

    def forget_failures(self) -> None:
        self._failures.clear()
        self._memory.set_silent([])

    def forget_chosen_failures(self) -> None:
        wanted = (self.choice, self._stable.get(self.choice)) if self.choice else (self._memory.choice(),)
        self._failures = {key: failure for key, failure in self._failures.items() if key[0] not in wanted}

    def _why_not_asked(self, port: Port) -> str:
        if self.is_excluded(port):
            return "Excluded, so nothing was sent."
        if port.kinds:
            return "A plain serial adapter, so nothing was sent. If an instrument is on it, add --adapters."
        return "Unlikely to be an instrument, so nothing was sent."

    def _is_present(self, path: str) -> bool:
        if "/bus/usb/" in path:  # such a number is handed to any device
            return any(port.path == path for port in self.ports())
        return path.isdecimal() or os.path.exists(path)

    def _search(self, problems: list[NotConnected], remembered: Choice | None) -> Iterator[Session]:
        # The instrument that was in use comes first, wherever it is plugged in now.
        for port in sorted(self.ports(), key=lambda port: not (remembered and remembered.kind in port.kinds)):
            outcome = self._identify(
                port, [kind for kind in port.kinds if kind in self._searched], remembered
            )
            if isinstance(outcome, Session):
                yield outcome
            elif outcome and not isinstance(outcome, NoAnswer):
                problems.append(outcome)

    def _identify(
        self, port: Port, kinds: list[str], remembered: Choice | None
    ) -> Session | NotConnected | None:
        if self.is_excluded(port):
            return None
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
        kind, key = kind_named(choice.kind), (choice, _plugging(choice.port))
        stranger = not chosen and not kind.program
        asked = f"{choice.kind} {key[1]}"
        if stranger and asked in self._memory.silent():
            raise NoAnswer(f"Nothing answered on {choice.port} since it was plugged in.")
        count, when, error = self._failures.get(key, (0, 0.0, None))
        # A port that the user named may just have its instrument switched off. Where the search found one,
        # another device with the same chip may be there now, so it is asked again only when somebody waits.
        once = not (self.choice or kind.behind_adapter or kind.program)
        if error and (once or time.monotonic() - when < min(2.0**count, _LONGEST_PAUSE)):
            raise error.with_traceback(None)
        try:
            session = self._open(choice, chosen)
        except InstrumentError as cause:
            failure = cause if isinstance(cause, NotConnected) else NotConnected(str(cause))
            opened = isinstance(cause, NoAnswer) or not isinstance(cause, NotConnected)
            if opened and stranger:
                self._memory.set_silent([*self._memory.silent(), asked])
            if opened or kind.program:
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


def _plugging(path: str) -> str:
    """Changes when the device is plugged in anew, as its node is then made anew."""
    try:
        node = os.stat(path)
    except OSError:
        return ""
    return f"{timestamps.now().boot} {node.st_ino} {node.st_ctime_ns}"
