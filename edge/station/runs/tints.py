"""Halftone tints of one ink: their tone values, and the plate curve that would make them linear."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.bands import DARKEST, WAVELENGTHS
from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.formats import write_atomically
from edge.formats.syntax.cells import guarded
from edge.formats.syntax.quoting import quoted
from edge.samples import Sample
from edge.station.checks import LONGEST_NAME, spectrum_of
from edge.station.colour.colours import lab_of, viewing_for
from edge.station.csv_files import write_csv
from edge.wording.pressroom import tints as wording

CURVE_STEPS = (0.0, 2.0, *(float(step) for step in range(5, 100, 5)), 98.0, 100.0)
_LEAST_CONTRAST = (
    2.0  # between paper and solid, in ISO 20654's units. Our choice: below it, noise is 5 % of tone
)
_NEARLY_AS_DARK = 1.15  # our choice: 0.06 in density
_PROCESS_INKS = {"c": "Cyan", "m": "Magenta", "y": "Yellow", "k": "Black"}
_LAB_TO_VALUES = np.array([[1.0, 1.0, 1.0], [116 / 500, 0.0, 0.0], [0.0, 0.0, -116 / 200]])
_PAPER = re.compile(r"(?i)(?:bare )?(?:paper|substrate|media|stock|unprinted)(?: white)?")
_NUMBER = r"(\d{1,3}(?:[.,]\d+)?)"
# "40", "Rubine 40 %", "Rubine_40", "40% Rubine", "Rubine solid"
_NAME_LAST = re.compile(rf"{_NUMBER} ?%[ _-]*(.*)")
_NAME_FIRST = re.compile(rf"(?i)(?:(.*?)[ _:@-]+\(?|([a-z]))?(?:{_NUMBER} ?%?|solid)\)?")


class Step(NamedTuple):
    """In percent."""

    nominal: float
    sctv: float  # the spot colour tone value of ISO 20654
    murray_davies: float


class Ramp(NamedTuple):
    name: str
    steps: list[Step]  # from the paper to the solid
    band: str  # where Murray-Davies is taken: a wavelength, or without spectra X, Y or Z
    warnings: list[str]

    def plate_curve(self) -> list[tuple[float, float]]:
        """For each tone wanted, the dot to put on the plate."""
        nominals, tones = np.array([step[:2] for step in self.steps]).T
        # A step that reads lighter than the one before it is evened out with it, as a curve cannot turn back.
        tones = np.clip(tones, 0, 100)
        tones = (np.maximum.accumulate(tones) + np.minimum.accumulate(tones[::-1])[::-1]) / 2
        dots = np.interp(CURVE_STEPS, tones + 1e-9 * nominals, nominals)
        return list(zip(CURVE_STEPS, [0.0, *dots[1:-1].tolist(), 100.0], strict=True))


def ramps_in(samples: Sequence[Sample]) -> tuple[list[Ramp], list[str]]:
    """Each ink's ramp, with a warning for each ink whose patches make none. Overprints are passed over."""
    papers: list[Sample] = []
    inks: dict[str, dict[float, list[Sample]]] = {}
    for sample, amounts in zip(samples, _amounts(samples), strict=True):
        if amounts is None or len(printed := [one for one in amounts.items() if one[1]]) > 1:
            continue
        if printed or len(amounts) == 1:
            ink, percent = (printed or list(amounts.items()))[0]
            inks.setdefault(ink, {}).setdefault(min(percent, 100.0), []).append(sample)
        if not printed:
            papers.append(sample)
    ramps, warnings = [], []
    order = list(_PROCESS_INKS.values())
    for ink, patches in sorted(
        inks.items(), key=lambda one: order.index(one[0]) if one[0] in order else len(order)
    ):
        if any(0 < percent < 100 for percent in patches):
            try:
                ramps.append(ramp_of(ink, ({0.0: papers} if papers else {}) | patches))
            except InkmatchError as error:
                warnings.append(str(error))
    if not ramps:
        raise InkmatchError(warnings[0] if warnings else wording.no_ramp())
    return ramps, warnings


def _amounts(samples: Sequence[Sample]) -> list[dict[str, float] | None]:
    """Each patch's percent by ink, from the columns if the file has any for that, and else from its name."""
    if any(sample.dots for sample in samples):
        return [
            {_PROCESS_INKS.get(ink, ink): dot for ink, dot in sample.dots.items()} or None
            for sample in samples
        ]
    if any(sample.inks for sample in samples):
        return [sample.inks for sample in samples]
    found = [_in_name(sample.name.strip()) for sample in samples]
    numbers = [percent for amounts in found for percent in (amounts or {}).values()]
    # Names that count up one by one are the numbers of patches, whatever they are printed with.
    if (
        len(numbers) > 11
        and all(after - before == 1 for before, after in pairwise(numbers))
        and numbers[0] == 1
    ):
        raise InkmatchError(wording.no_ramp())
    if any(percent > 100 for percent in numbers) and not any("%" in sample.name for sample in samples):
        raise InkmatchError(wording.no_ramp())
    found = [None if amounts and max(amounts.values()) > 100 else amounts for amounts in found]
    # A patch called just "solid" or "50" belongs to the only ink that is named.
    named = {ink for amounts in found for ink in amounts or ()} - {""}
    unnamed = next(iter(named)) if len(named) == 1 else "Spot colour"
    return [amounts and {ink or unnamed: percent for ink, percent in amounts.items()} for amounts in found]


def _in_name(name: str) -> dict[str, float] | None:
    if _PAPER.fullmatch(name):
        return {}
    if len(name) > LONGEST_NAME:
        return None
    if found := _NAME_LAST.fullmatch(name):
        return {found[2]: float(found[1].replace(",", "."))}
    if found := _NAME_FIRST.fullmatch(name):
        return {found[1] or found[2] or "": float((found[3] or "100").replace(",", "."))}
    return None


def ramp_of(ink: str, patches: Mapping[float, Sequence[Sample]]) -> Ramp:
    """From the readings at each nominal percent, of which 0 is the paper. Several of one are averaged."""
    for percent, what in ((0, "the bare paper"), (100, "the solid")):
        if percent not in patches:
            raise InkmatchError(f'The tints of "{ink}" lack {what}. Add its reading, as {percent} %.')
    nominals = sorted(patches)
    readings = [reading for nominal in nominals for reading in patches[nominal]]
    stated = next((reading for reading in readings if reading.reflectance is None), None)
    viewing = viewing_for(stated, Viewing()) if stated else Viewing()
    labs = np.array([np.mean([lab_of(one, viewing) for one in patches[step]], axis=0) for step in nominals])
    distances = np.linalg.norm((labs - labs[0]) @ _LAB_TO_VALUES, axis=1)
    if distances[-1] < _LEAST_CONTRAST:
        raise InkmatchError(f'The solid of "{ink}" reads almost as the paper does. Check both readings.')
    sctv = 100 * distances / distances[-1]

    if stated:
        band, areas = _murray_davies(viewing.lab_to_xyz(labs), list("XYZ"))
    else:
        spectra = [np.mean([spectrum_of(one) for one in patches[step]], axis=0) for step in nominals]
        band, areas = _murray_davies(np.array(spectra), [f"{nm} nm" for nm in WAVELENGTHS])
    steps = [Step(*values) for values in zip(nominals, sctv.tolist(), areas.tolist(), strict=True)]
    warnings: list[str] = [
        wording.tone_falls(ink, before.nominal, after.nominal)
        for before, after in pairwise(steps)
        if after.sctv < before.sctv
    ]
    if (viewing.illuminant, viewing.observer) != ("D50", 2):
        warnings.append(wording.not_d50(viewing.illuminant, viewing.observer))
    return Ramp(ink, steps, band, warnings)


def _murray_davies(values: Array, bands: list[str]) -> tuple[str, Array]:
    """In the solid's darkest band, of those where the ink is the cause and not the paper."""
    passed = np.maximum(values[-1], DARKEST) / np.maximum(values[0], DARKEST)
    band = int(np.argmin(np.where(passed <= _NEARLY_AS_DARK * passed.min(), values[-1], np.inf)))
    taken = values[0, band] - values[:, band]
    return bands[band], 100 * taken / max(taken[-1], DARKEST)


def write_plate_curves(path: Path, ramps: Sequence[Ramp]) -> None:
    """A row for each tone wanted, and a column for each ink: as CSV, or for any other suffix as CGATS."""
    curves = [[f"{dot:.2f}" for _, dot in ramp.plate_curve()] for ramp in ramps]
    rows = [[f"{tone:g}", *dots] for tone, *dots in zip(CURVE_STEPS, *curves, strict=True)]
    if path.suffix.lower() == ".csv":
        return write_csv(path, [["tone", *(guarded(ramp.name) for ramp in ramps)], *rows])
    fields = ["TONE", *(f"PLATE_{number}" for number in range(1, len(ramps) + 1))]
    lines = [
        "CGATS.17",
        'ORIGINATOR\t"inkmatch"',
        'FILE_DESCRIPTOR\t"Plate curves for linear ISO 20654 tone value"',
    ]
    lines += [f'KEYWORD\t"{field}"' for field in fields]
    for field, ramp in zip(fields[1:], ramps, strict=True):
        lines += [
            f'KEYWORD\t"{field}_NAME"',
            f"{field}_NAME\t{quoted(guarded(ramp.name).replace(chr(34), chr(39)))}",
        ]
    lines += [f"NUMBER_OF_FIELDS\t{len(fields) + 1}", "BEGIN_DATA_FORMAT", "\t".join(["SAMPLE_ID", *fields])]
    lines += ["END_DATA_FORMAT", f"NUMBER_OF_SETS\t{len(rows)}", "BEGIN_DATA"]
    lines += ["\t".join([str(number), *row]) for number, row in enumerate(rows, 1)]
    return write_atomically(path, "\n".join([*lines, "END_DATA", ""]).encode())
