"""What is remembered about instruments. Trouble with the store never costs a reading."""

import json
import os
from dataclasses import dataclass
from typing import TypedDict

from edge.errors import InkmatchError
from edge.samples import Spectrum
from edge.store import Named, Store
from firmware_bridge.drivers.driver import Choice
from firmware_bridge.measuring.timestamps import Timestamp
from firmware_bridge.transport.ports import same_port

_MOST_SILENT = 32  # more than a station has ports


@dataclass
class Unit:
    """The state of one instrument, known by its serial number."""

    calibrated: Timestamp | None = None
    calibrated_condition: str = ""
    readings: int = 0  # since the calibration, where they count
    required: str = ""  # why it must be calibrated before it is trusted again
    tile: Spectrum = ()  # what it returns while capped
    last: Spectrum = ()
    reference: Spectrum = ()  # of the verification tile
    reference_condition: str = ""
    verified: Timestamp | None = None
    drift: float = 0.0  # ΔE00 at that verification
    drift_limit: float = 0.0


class _Record(TypedDict, total=False):
    """The chosen instrument, the ports to keep off, the serial number last seen of a kind, or a `Unit`."""

    kind: str
    port: str
    condition: str
    excluded: list[str]
    silent: list[str]
    serial: str
    calibrated: tuple[str, float, str] | None
    calibrated_condition: str
    readings: int
    required: str
    tile: Spectrum
    last: Spectrum
    reference: Spectrum
    reference_condition: str
    verified: tuple[str, float, str] | None
    drift: float
    drift_limit: float


class Memory:
    """Without a store, it remembers only while the process runs."""

    def __init__(self, store: Store | None) -> None:
        self.trouble = ""  # why the store lacks something that it should hold
        self._records: Named[_Record] | None = store.named("instruments") if store else None
        self._unsaved: dict[str, _Record] = {}

    def choice(self) -> Choice | None:
        record = self._get("choice")
        try:
            return Choice(record["kind"], record["port"], record.get("condition", ""))
        except (KeyError, InkmatchError):
            return None

    def choose(self, choice: Choice | None) -> None:
        # A pseudo-terminal's name will be somebody's login tomorrow.
        if choice is None:
            self._put("choice", {})
        elif not os.path.abspath(choice.port).startswith("/dev/pts/"):
            self._put("choice", {"kind": choice.kind, "port": choice.port, "condition": choice.condition})

    def excluded(self) -> list[str]:
        """The ports that the user keeps for other devices."""
        return self._get("ports").get("excluded", [])

    def exclude(self, port: str, excluded: bool = True) -> None:
        others = [one for one in self.excluded() if not same_port(one, port)]
        if excluded or others != self.excluded():
            self._put("ports", {"excluded": others + [port] * excluded})
        if excluded and (choice := self.choice()) and same_port(choice.port, port):
            self.choose(None)

    def silent(self) -> list[str]:
        """The pluggings-in that were asked once, by this or an earlier run, and gave no answer."""
        return self._get("ports").get("silent", [])

    def set_silent(self, pluggings: list[str]) -> None:
        if pluggings != self.silent():
            self._put("ports", {"silent": pluggings[-_MOST_SILENT:]})

    def unit_name(self, kind: str, serial: str) -> str:
        """An instrument that did not give its serial number is taken for the last one of its kind."""
        if serial:
            self._put(f"latest {kind}", {"serial": serial})
        return f"unit {kind} {serial or self._get(f'latest {kind}').get('serial', '')}".strip()

    def unit(self, name: str) -> Unit:
        record = self._get(name)
        calibrated, verified = record.get("calibrated"), record.get("verified")
        return Unit(
            Timestamp(*calibrated) if calibrated else None,
            record.get("calibrated_condition", ""),
            record.get("readings", 0),
            record.get("required", ""),
            tuple(record.get("tile", ())),
            tuple(record.get("last", ())),
            tuple(record.get("reference", ())),
            record.get("reference_condition", ""),
            Timestamp(*verified) if verified else None,
            record.get("drift", 0.0),
            record.get("drift_limit", 0.0),
        )

    def keep(self, name: str, unit: Unit) -> None:
        record: _Record = {
            "calibrated": unit.calibrated,
            "calibrated_condition": unit.calibrated_condition,
            "readings": unit.readings,
            "required": unit.required,
            "tile": unit.tile,
            "last": unit.last,
            "reference": unit.reference,
            "reference_condition": unit.reference_condition,
            "verified": unit.verified,
            "drift": unit.drift,
            "drift_limit": unit.drift_limit,
        }
        self._put(name, record)

    def _get(self, name: str) -> _Record:
        if self._records is None or name in self._unsaved:
            return self._unsaved.get(name, {})
        try:
            return self._records.get(name) or {}
        except (InkmatchError, OSError) as error:
            self.trouble = f"The instrument's saved state could not be read: {error}"
            return {}

    def _put(self, name: str, changes: _Record) -> None:
        before = self._get(name)
        record: _Record = {**before, **changes} if changes else {}  # a later release may keep more here
        if json.dumps(record) != json.dumps(before):  # the store gives tuples back as lists
            self._unsaved[name] = record
        if self._records is None or not self._unsaved:
            return
        try:
            for waiting in list(self._unsaved):
                self._records.put(waiting, self._unsaved[waiting])
                del self._unsaved[waiting]
            self.trouble = ""
        except (InkmatchError, OSError) as error:
            self.trouble = f"The instrument's state was not saved: {error}"
