"""What is remembered about instruments. Trouble with the store never costs a reading."""

import os
from dataclasses import asdict, dataclass, fields
from typing import Any

from edge.errors import InkmatchError
from edge.samples import Spectrum
from edge.store import Store
from firmware_bridge.drivers.driver import Choice
from firmware_bridge.measuring.timestamps import Timestamp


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


class Memory:
    """Without a store, it remembers only while the process runs."""

    def __init__(self, store: Store | None) -> None:
        self.trouble = ""  # why the store lacks something that it should hold
        self._store = store
        self._unsaved: dict[str, dict[str, Any]] = {}

    def choice(self) -> Choice | None:
        record = self._get("choice")
        try:
            return Choice(record["kind"], record["port"], record.get("condition", ""))
        except (KeyError, InkmatchError):
            return None

    def choose(self, choice: Choice | None) -> None:
        # A pseudo-terminal's name will be somebody's login tomorrow.
        if choice is None or not os.path.abspath(choice.port).startswith("/dev/pts/"):
            self._put("choice", asdict(choice) if choice else {})

    def unit_name(self, kind: str, serial: str) -> str:
        """An instrument that did not give its serial number is taken for the last one of its kind."""
        if serial:
            self._put(f"latest {kind}", {"serial": serial})
        return f"unit {kind} {serial or self._get(f'latest {kind}').get('serial', '')}".strip()

    def unit(self, name: str) -> Unit:
        record = self._get(name)
        values = {field.name: record[field.name] for field in fields(Unit) if record.get(field.name)}
        for key, value in values.items():
            if isinstance(value, list):
                values[key] = Timestamp(*value) if key in ("calibrated", "verified") else tuple(value)
        return Unit(**values)

    def keep(self, name: str, unit: Unit) -> None:
        record = {
            key: list(value) if isinstance(value, tuple) else value for key, value in vars(unit).items()
        }
        self._put(name, record)

    def _get(self, name: str) -> dict[str, Any]:
        if self._store is None or name in self._unsaved:
            return self._unsaved.get(name, {})
        try:
            return self._store.named("instruments").get(name) or {}
        except (InkmatchError, OSError) as error:
            self.trouble = f"The instrument's saved state could not be read: {error}"
            return {}

    def _put(self, name: str, changes: dict[str, Any]) -> None:
        before = self._get(name)
        record = {**before, **changes} if changes else {}  # a later release may keep more here
        if record != before:
            self._unsaved[name] = record
        if self._store is None or not self._unsaved:
            return
        try:
            for waiting in list(self._unsaved):
                self._store.named("instruments").put(waiting, self._unsaved[waiting])
                del self._unsaved[waiting]
            self.trouble = ""
        except (InkmatchError, OSError) as error:
            self.trouble = f"The instrument's state was not saved: {error}"
