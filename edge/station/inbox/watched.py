"""The folder into which an instrument's own program exports its readings.

It is polled, because a network share gives no events. A reading is known by its values, not by its file, as
programs append to a file, rewrite it or rename it. It is marked as taken, under a lock, before it is used.
"""

import contextlib
import hashlib
import math
import os
import re
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, TypedDict

from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.transfer.files import allowed, is_allowed
from edge.store import Named, Store

POLL_SECONDS = 1.0
MOST_FILES = 5000
# How long a file must stand still. Our choice: longer than a program pauses between two writes, and much longer
# where the file stops in mid-line or cannot be read, as it then may well be unfinished.
_SETTLE_SECONDS, _UNFINISHED_SECONDS = 1.5, 10.0
_REMEMBERED = 500  # files that have gone, and readings that have gone from a file
_PASSING = re.compile(
    r"[.~].*|.*(~|\.(tmp|temp|part|partial|crdownload|bak|lock|lnk))|thumbs\.db|desktop\.ini"
)
_FOLDER, _TAKEN = "folder", "taken"


class Watch(TypedDict, total=False):
    folder: str
    scale: str | None  # these four as for any file
    encoding: str | None
    prefer: str | None
    values: str | None
    space: str  # what three bare numbers are, once the operator has said so


class _FileRecord(TypedDict):
    stamp: str  # its size and time, when it last held nothing new
    taken: list[str]


class Arrival(NamedTuple):
    sample: Sample
    file: str
    key: str
    noticed: float  # by the watcher's clock; minus infinity if it was there before the watcher's first look


class _File(NamedTuple):
    stamp: str
    since: float  # it has stood still
    noticed: float
    arrivals: list[Arrival] | None = None  # None until it has been read


class WatchedFolder:
    """One for the whole store. Any number of logins may look at it, and each reading goes to one of them."""

    def __init__(self, store: Store, clock: Callable[[], float] = time.monotonic) -> None:
        self._watch: Named[Watch] = store.named("inbox")
        self._taken: Named[dict[str, _FileRecord]] = store.named("inbox")
        self._store = store
        self._clock, self._lock = clock, threading.RLock()
        self._folder: str | None = None  # that `_files` describes
        self._files: dict[str, _File] = {}
        self._problems: list[str] = []

    def settings(self) -> Watch:
        return self._watch.get(_FOLDER) or {}

    def folder(self) -> Path | None:
        folder = self.settings().get("folder")
        return Path(folder) if folder else None

    def watch(
        self,
        folder: Path,
        scale: str | None = None,
        encoding: str | None = None,
        prefer: str | None = None,
        values: str | None = None,
    ) -> None:
        """What is in the folder now counts as old."""
        folder = allowed(folder.absolute())
        watch = Watch(folder=str(folder), scale=scale, encoding=encoding, prefer=prefer, values=values)
        taken = {}
        for name, stamp in _stamps(folder).items():
            keys = []
            with contextlib.suppress(InkmatchError):
                keys = [one.key for one in self._arrivals(folder / name, watch, 0.0)[0]]
            taken[name] = _FileRecord(stamp=stamp, taken=keys)
        with self._lock:
            self._taken.put(_TAKEN, taken)
            self._change(watch)
            self._folder, self._files = str(folder), {}

    def stop(self) -> None:
        self._change({"folder": ""})

    def remember_space(self, space: str) -> None:
        self._change({"space": space})

    def look(self) -> list[Arrival]:
        """The readings that are whole and not yet taken, in the order in which they were noticed."""
        with self._lock:
            watch = self.settings()
            if not (folder := watch.get("folder")):
                return []
            now, stamps = self._clock(), _stamps(Path(folder))
            before, noticed = (self._files, now) if folder == self._folder else ({}, -math.inf)
            self._folder = folder
            self._files = {name: file for name, file in before.items() if stamps.get(name) == file.stamp}
            self._files |= {
                name: _File(stamps[name], now, noticed) for name in stamps if name not in self._files
            }
            open_files = [name for name, file in self._files.items() if file.arrivals != []]
            taken = (self._taken.get(_TAKEN) or {}) if open_files else {}
            known, waiting = _keys(taken), []
            for name in open_files:
                file = self._files[name]
                if name in taken and taken[name]["stamp"] == file.stamp:
                    file = file._replace(arrivals=[])
                elif file.arrivals is None and now - file.since >= _SETTLE_SECONDS:
                    file = file._replace(arrivals=self._read(Path(folder, name), watch, file, now))
                fresh = [one for one in file.arrivals or () if one.key not in known]
                self._files[name] = file if fresh or file.arrivals is None else file._replace(arrivals=[])
                known.update(one.key for one in fresh)
                waiting += fresh
            return waiting

    def take_problems(self) -> list[str]:
        """Why files could not be read, or what is in doubt in them, once for each version of a file."""
        with self._lock:
            problems, self._problems = self._problems, []
        return problems

    def claim(self, arrivals: Sequence[Arrival]) -> list[Arrival]:
        """Marks them as taken, and returns those that no other login has taken first."""
        with self._lock, self._taken.lock(_TAKEN):
            taken = self._taken.get(_TAKEN) or {}
            known = _keys(taken)
            mine = [one for one in arrivals if one.key not in known]
            for one in mine:
                taken[one.file] = record = taken.pop(one.file, {"stamp": "", "taken": []})
                record["taken"].append(one.key)
            for name in {one.file for one in mine}:
                if (file := self._files.get(name)) and file.arrivals:
                    present, keys = {one.key for one in file.arrivals}, taken[name]["taken"]
                    keys[:-_REMEMBERED] = [key for key in keys[:-_REMEMBERED] if key in present]
                    taken[name]["stamp"] = file.stamp if present <= known | set(keys) else ""
            for name in [name for name in taken if name not in self._files][:-_REMEMBERED]:
                del taken[name]
            if mine:
                self._taken.put(_TAKEN, taken)
        return mine

    def wait(
        self, seconds: float = math.inf, warn: Callable[[str], object] = lambda text: None
    ) -> list[Arrival]:
        """Looks until some readings are waiting, and no file is still being written. Empty after `seconds`."""
        if self.folder() is None:
            raise InkmatchError("No folder is watched. Name one with `inkmatch instrument watch FOLDER`.")
        deadline = self._clock() + seconds
        while True:
            waiting = self.look()
            for problem in self.take_problems():
                warn(problem)
            settled = all(file.arrivals is not None for file in self._files.values())
            if (waiting and settled) or self._clock() >= deadline:
                return waiting
            time.sleep(POLL_SECONDS / 4)

    def follow(self, warn: Callable[[str], object] = lambda text: None) -> Iterator[Sample]:
        """Each new reading, for as long as the caller goes on."""
        while True:
            for arrival in self.wait(warn=warn):
                yield from (one.sample for one in self.claim([arrival]))

    def _change(self, changes: Watch) -> None:
        self._watch.update(_FOLDER, lambda old: (old or Watch()) | changes)

    def _read(self, path: Path, watch: Watch, file: _File, now: float) -> list[Arrival] | None:
        patient = now - file.since < _UNFINISHED_SECONDS
        try:
            if unended := _unended_line(path):
                if patient:
                    return None
                _refuse_cut_number(path, unended)
            arrivals, warnings = self._arrivals(path, watch, file.noticed)
        except InkmatchError as error:
            if patient:
                return None
            self._problems.append(str(error))
            return []
        if _stamps(path.parent).get(path.name) != file.stamp:
            return None
        self._problems += warnings
        return arrivals

    def _arrivals(self, path: Path, watch: Watch, noticed: float) -> tuple[list[Arrival], Sequence[str]]:
        """With the reader's warnings. Corrections that were made for files with these headings hold here too."""
        from edge.formats.mapping import Hints
        from edge.station.importing.corrections import Corrections
        from edge.station.importing.previews import ReadOptions, preview_colours

        hints = Hints(values=watch.get("values"), remembered=Corrections(self._store).get)
        options = ReadOptions(watch.get("scale"), watch.get("encoding"), watch.get("prefer"), hints)
        found = preview_colours(path, options).checked()
        arrivals, seen = [], Counter[str]()
        for sample in found.samples:
            # Not by name: a file that is renamed may rename its sample. Equal rows of one file are two readings.
            seen[values := repr((sample.reflectance or sample.lab, sample.origin.time))] += 1
            key = hashlib.sha256(f"{values} {seen[values]}".encode()).hexdigest()[:16]
            arrivals.append(Arrival(sample, path.name, key, noticed))
        return arrivals, found.account.warnings


def _stamps(folder: Path) -> dict[str, str]:
    """By file name, in alphabetical order."""
    stamps = {}
    try:
        with os.scandir(folder) as listing:
            for entry in listing:
                with contextlib.suppress(FileNotFoundError):
                    passing = _PASSING.fullmatch(entry.name.lower())
                    if (
                        not passing
                        and entry.is_file()
                        and (not entry.is_symlink() or is_allowed(Path(entry)))
                    ):
                        stamps[entry.name] = f"{entry.stat().st_size} {entry.stat().st_mtime_ns}"
                if len(stamps) > MOST_FILES:
                    raise InkmatchError(
                        f"{folder} holds more than {MOST_FILES:,} files. Move the old ones away."
                    )
    except OSError as error:
        cause = (error.strerror or "").lower()
        raise InkmatchError(
            f"Cannot watch {folder}: {cause}. Connect it, or choose another folder."
        ) from None
    return dict(sorted(stamps.items()))


def _keys(taken: dict[str, _FileRecord]) -> set[str]:
    return {key for record in taken.values() for key in record["taken"]}


def _unended_line(path: Path) -> str:
    """The end of a text file that stops within a number, or where one is due; else empty."""
    try:
        with path.open("rb") as file:
            file.seek(max(os.fstat(file.fileno()).st_size - 200, 0))
            end = file.read(200).replace(b"\0", b"").decode("latin-1")
    except OSError:
        return ""  # the reader says why
    return end.splitlines()[-1] if re.search(r"[-\d.,;\t]\Z", end) else ""


def _refuse_cut_number(path: Path, line: str) -> None:
    """A last number with fewer decimals than the two before it, which agree, has lost its end."""
    parted = re.search(r"[;\t ]", line) and "." not in line
    numbers = re.findall(r"\d+(?:,\d*)?" if parted else r"\d+(?:\.\d*)?", line)[-3:]
    decimals = [len(re.split("[.,]", f"{number}.")[1]) for number in numbers]
    if len(decimals) == 3 and decimals[0] == decimals[1] > decimals[2] and line.endswith(numbers[2]):
        raise InkmatchError(
            f"{path} seems to be cut off in its last number. Export it again, or load it as a file."
        )
