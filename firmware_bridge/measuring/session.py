"""One connected instrument and its history: the checks that stand between a driver and a stored reading."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Self

from edge.errors import InkmatchError
from edge.samples import Origin, Sample, Spectrum
from firmware_bridge.drivers.driver import CalibrationStep, Choice, Driver, Reading
from firmware_bridge.errors import InstrumentError, MagnetSeen, NeedsCalibration, NotInPlace
from firmware_bridge.measuring import timestamps
from firmware_bridge.measuring.averaging import AGREEMENT, Measurement, average, differences
from firmware_bridge.measuring.memory import Memory
from firmware_bridge.measuring.status import Calibration, Status, Verification
from firmware_bridge.transport.link import Link

MOST_READINGS = 25
DRIFT_LIMIT = 1.0  # ΔE00. Our choice: a drift as large as the usual tolerance makes its verdicts worthless
_TILE_READINGS = 3
# A real CR30 read open air as up to 0.15 % at the mean. That is a density of 2.8, which no ink reaches.
_AIR_MEAN, _AIR_BAND = 0.002, 0.005
_BRIGHT_BAND, _BRIGHT_MEAN = 1.1, 1.25  # a fluorescent ink passes the first, but not the second


class Session:
    """For one thread. A reading that no print can give is refused if `strict`, and else warned of."""

    def __init__(
        self, choice: Choice, link: Link, driver: Driver, memory: Memory, *, strict: bool = True
    ) -> None:
        self.choice, self.link, self.driver = choice, link, driver
        self.memory, self._strict = memory, strict
        self._name = memory.unit_name(choice.kind, driver.identity.serial)
        self._unit = memory.unit(self._name)
        self._steps_done: set[str] = set()
        self._demand = ""  # the instrument's own call for a calibration, which ends with the connection

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.link.close()

    def status(self) -> Status:
        identity, unit = self.driver.identity, self._unit
        most = identity.calibration_readings
        left = None if most is None else max(most - unit.readings, 0)
        asked = "The instrument asks for a calibration." if self.driver.wants_calibration else self._demand
        return Status(
            connected=True,
            kind=self.choice.kind,
            port=self.choice.port,
            model=identity.model,
            serial=identity.serial,
            condition=identity.condition,
            calibration=Calibration(
                unit.calibrated, identity.calibration_seconds, left, unit.required or asked
            ),
            has_reference=bool(unit.reference),
            verification=Verification(unit.drift, unit.drift_limit, unit.verified) if unit.verified else None,
        )

    def measure(
        self, count: int = 1, name: str = "reading", progress: Callable[[int, int], None] | None = None
    ) -> Measurement:
        if not 1 <= count <= MOST_READINGS:
            raise InkmatchError(f"Average 1 to {MOST_READINGS} readings, not {count}.")
        readings: list[Sample] = []
        with self._recording():
            while len(readings) < count:
                self._refuse_if_required()
                readings.append(self._checked(self.driver.measure(), name))
                if len(readings) == count == 2 and average(readings).spread > AGREEMENT / 2:
                    count = 3  # two that disagree cannot say which is the stray
                if progress:
                    progress(len(readings), count)
        return self._result(readings)

    def poll(self) -> Measurement | None:
        """The reading of a button press, if there was one."""
        with self._recording():
            reading = self.driver.poll()
            if reading is None:
                return None
            self._refuse_if_required()
            sample = self._checked(reading, "reading")
        return self._result([sample])

    def calibrate(self, step: CalibrationStep) -> bool:
        """Runs one step, and says whether that completed the calibration."""
        keys = [each.key for each in self.driver.calibration_steps()]
        if step.key not in keys or not self._steps_done.issuperset(keys[: keys.index(step.key)]):
            raise NeedsCalibration("The calibration was interrupted. Start it again from its first step.")
        unit = self._unit
        with self._recording():
            # Saved beforehand: a step that fails, or is cut off, can leave a wrong reference behind.
            required = unit.required
            unit.required = "The last calibration was not finished. Calibrate the instrument."
            self.memory.keep(self._name, unit)
            self._steps_done = set(keys[: keys.index(step.key)])
            try:
                seen = self.driver.calibrate(step) or ()
            except NotInPlace:
                unit.required = required
                self.memory.keep(self._name, unit)
                raise
            except NeedsCalibration as error:
                unit.required = str(error)
                self._steps_done.clear()
                raise
            if step.key == "paper":
                unit.last = seen
            else:
                unit.tile = seen or unit.tile
            self._steps_done.add(step.key)
            if step.key != keys[-1]:
                return False
            self._steps_done.clear()
            unit.calibrated, unit.calibrated_condition = timestamps.now(), self.driver.identity.condition
            unit.readings, unit.required, self._demand = 0, "", ""
        return True

    def record_reference(self) -> Measurement:
        """Measures the verification tile as it should read from now on."""
        if self.status().calibration.expired:
            raise NeedsCalibration("Calibrate first: every later verification is compared with this reading.")
        measurement = self.measure(_TILE_READINGS, "verification tile")
        if measurement.spread > AGREEMENT / 2:
            raise InstrumentError(
                "The readings of the tile disagree. Hold the instrument still and try again."
            )
        with self._recording():
            self._unit.reference = measurement.sample.reflectance or ()
            self._unit.reference_condition = measurement.sample.origin.condition
            self._unit.verified = None
        return measurement

    def verify(self, limit: float = DRIFT_LIMIT) -> Verification:
        unit = self._unit
        if not unit.reference:
            raise InstrumentError("This instrument has no verification tile yet. Calibrate, then record one.")
        sample = self.measure(_TILE_READINGS, "verification tile").sample
        if _changed(unit.reference_condition, sample.origin.condition):
            raise InstrumentError(
                f"The tile was recorded under {unit.reference_condition}. Go back to that, or record it anew."
            )
        with self._recording():
            unit.drift = differences(unit.reference, [sample.reflectance or ()])[0]
            unit.drift_limit, unit.verified = limit, timestamps.now()
        return Verification(unit.drift, limit, unit.verified)

    @contextlib.contextmanager
    def _recording(self) -> Iterator[None]:
        before = replace(self._unit)
        try:
            yield
        except MagnetSeen as error:
            self._unit.required = str(error)
            self._steps_done.clear()
            raise
        except NeedsCalibration as error:
            self._demand = str(error)
            raise
        finally:
            if self._unit != before:
                self.memory.keep(self._name, self._unit)

    def _refuse_if_required(self) -> None:
        if self._unit.required:
            raise NeedsCalibration(self._unit.required)

    def _checked(self, reading: Reading, name: str) -> Sample:
        identity, unit, spectrum = self.driver.identity, self._unit, reading.reflectance
        if identity.may_repeat:
            self._refuse_repeat(spectrum)
            if not unit.tile and _like_a_tile(spectrum):  # a second look tells the cap from a pale grey
                self._refuse_repeat(self.driver.measure().reflectance)
        if _changed(unit.calibrated_condition, reading.condition):
            raise NeedsCalibration(
                f"It was calibrated for {unit.calibrated_condition} and is now set to {reading.condition}. "
                "Calibrate it again."
            )
        if self._strict and (reason := _impossible(spectrum, reading.condition)):
            raise InstrumentError(reason)
        overdue = self.status().calibration.expired
        if identity.calibration_readings and unit.calibrated:
            unit.readings += 1
        self._demand = ""
        origin = Origin(identity.model, identity.serial, reading.condition, timestamps.now().time)
        if unit.calibrated:
            origin = replace(
                origin, calibration="overdue" if overdue else "valid", calibrated=unit.calibrated.time
            )
        return Sample(name, spectrum, origin=origin)

    def _refuse_repeat(self, spectrum: Spectrum) -> None:
        """Two true readings always differ by noise, except in open air, where nearly all is clamped to zero."""
        unit = self._unit
        if spectrum == unit.last and not unit.tile and _like_a_tile(spectrum):
            unit.tile = spectrum
        if spectrum == unit.tile:
            raise MagnetSeen
        if spectrum == unit.last and not _like_open_air(spectrum):
            raise InstrumentError(
                "The instrument sent its previous reading again. Take the cap off and measure again; "
                "if that does not help, unplug it and plug it in again."
            )
        unit.last = spectrum

    def _result(self, readings: Sequence[Sample]) -> Measurement:
        measurement = average(readings)
        spectrum, status = measurement.sample.reflectance or (), self.status()
        warnings = list(measurement.warnings)
        if reason := _impossible(spectrum, measurement.sample.origin.condition):
            warnings.append(reason)
        elif max(spectrum) > _BRIGHT_BAND:
            warnings.append(
                f"It reflects up to {max(spectrum):.0%}. Unless the sample is fluorescent, calibrate."
            )
        if status.calibration.moment and status.calibration.expired:
            warnings.append(f"{status.calibration.summary}.")
        if status.verification and not status.verification.passed:
            warnings.append(status.verification.summary)
        if self.memory.trouble:
            warnings.append(self.memory.trouble)
        return replace(measurement, warnings=tuple(warnings))


def _changed(before: str, after: str) -> bool:
    return bool(before and after) and before != after


def _like_open_air(spectrum: Spectrum) -> bool:
    return sum(spectrum) / len(spectrum) < _AIR_MEAN and max(spectrum) < _AIR_BAND


def _impossible(spectrum: Spectrum, condition: str) -> str:
    if max(spectrum) < 0.001 or (_like_open_air(spectrum) and condition != "M3"):  # polarisers deepen blacks
        return "No light came back, as in open air. Put the instrument flat on the print and measure again."
    if sum(spectrum) / len(spectrum) > _BRIGHT_MEAN:
        return f"It reflects up to {max(spectrum):.0%}: the white calibration is wrong. Calibrate again."
    return ""


def _like_a_tile(spectrum: Spectrum) -> bool:
    """The shape of the known CR30 tiles. A pale grey can have it too, so alone it proves nothing."""
    flat = spectrum[3:]
    return (
        min(flat) > 0.7
        and max(flat) < 0.86
        and max(flat) - min(flat) < 0.06
        and 0.6 < spectrum[0] < min(flat) - 0.02
    )
