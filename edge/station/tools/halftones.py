"""Can process inks print this spot colour, and with what dots?"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NotRequired, TypedDict

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.fitting.halftone.chart import build_name, check_coverage, merge_repeats, spread_evenly
from edge.fitting.halftone.inverse import nearest_dots
from edge.fitting.halftone.planes import Plane, Planes
from edge.fitting.halftone.spline import Spline, tune
from edge.samples import Lab, Origin, Sample
from edge.station.checks import checked_name
from edge.station.colour.colours import lab_of, viewing_for
from edge.store import Named, Store
from edge.wording.tools import halftones as words

METHODS = ("spline", "plane")

Dots = tuple[float, float, float]
"""C, M and Y in percent."""

_UNEVEN = 3.0  # ΔE76; three times what one reading of a sound chart gave
_FAINTEST_INK = 5.0  # ΔE76 between none of an ink and its solid; a process ink gives ten times that


class HalftoneRecord(TypedDict):
    method: str
    dots: list[list[float]]
    reflectance: NotRequired[list[list[float]]]
    lab: NotRequired[list[list[float]]]  # of a chart without spectra
    illuminant: str
    observer: int
    smoothing: list[float]
    mean_de76: float
    max_de76: float
    warnings: list[str]
    origin: dict[str, str]


@dataclass(frozen=True)
class Build:
    """The dots nearest to a colour. It is in gamut if they print within the tolerance."""

    name: str
    cmy: Dots
    lab: Lab  # predicted for the dots
    wanted: Lab
    de00: float
    in_gamut: bool
    viewing: Viewing


class Halftone:
    """One press, paper and set of process inks, as a chart showed them.

    `mean_de76` and `max_de76` say how well the model fits. For the spline, each patch is left out of its
    own prediction, so they overstate the error between patches. `warnings` are sentences for the operator.
    """

    def __init__(self, record: HalftoneRecord) -> None:
        self._record = record
        self._models: dict[tuple[str, int], Spline | Planes] = {}
        self.method = record["method"]
        self.patches = len(record["dots"])
        self.mean_de76 = record["mean_de76"]
        self.max_de76 = record["max_de76"]
        self.warnings = record["warnings"]
        self.origin = Origin(**record["origin"])
        self.fitted_under = Viewing(record["illuminant"], record["observer"])

    def viewing(self, wanted: Viewing) -> Viewing:
        """The wanted viewing, or the chart's own if it had no spectra."""
        return wanted if "reflectance" in self._record else self.fitted_under

    def planes(self) -> list[Plane]:
        """Each plane and its fit; none for the spline."""
        model = self._model(self.fitted_under) if self.method == "plane" else None
        return model.planes if isinstance(model, Planes) else []

    def predict(self, dots: Sequence[Dots], viewing: Viewing) -> list[Lab]:
        """The colour of each build, under `self.viewing(viewing)`."""
        lab = self._model(self.viewing(viewing)).lab(_fractions(dots))
        return [tuple(row) for row in lab.tolist()]

    def separate(self, samples: Sequence[Sample], viewing: Viewing, tolerance: float = 1.0) -> list[Build]:
        """The nearest build for each sample. Where it or the chart has only Lab, that Lab's viewing holds."""
        groups: dict[tuple[str, int], list[int]] = {}
        for row, sample in enumerate(samples):
            stated = (sample.illuminant, sample.observer)
            groups.setdefault(_key(viewing) if sample.reflectance is not None else stated, []).append(row)
        builds: dict[int, Build] = {}
        for key, rows in groups.items():
            found = self._separate([samples[row] for row in rows], self.viewing(Viewing(*key)), tolerance)
            builds.update(zip(rows, found, strict=True))
        return [builds[row] for row in range(len(samples))]

    def _separate(self, samples: list[Sample], viewing: Viewing, tolerance: float) -> list[Build]:
        for sample in samples:
            if sample.reflectance is None and (sample.illuminant, sample.observer) != _key(viewing):
                raise InkmatchError(
                    f"{sample.name!r} is Lab for {sample.illuminant}/{sample.observer}°, and the chart "
                    f"for {viewing.illuminant}/{viewing.observer}°. Use spectra for one of the two."
                )
        model = self._model(viewing)
        wanted = np.array([lab_of(sample, viewing) for sample in samples], float)
        dots = nearest_dots(model.lab, wanted, model.dots(wanted) if isinstance(model, Planes) else None)
        lab = model.lab(dots)
        rows = zip(samples, (100 * dots).tolist(), lab.tolist(), wanted.tolist(), strict=True)
        return [
            Build(sample.name, tuple(cmy), tuple(got), tuple(aim), error, error <= tolerance, viewing)
            for (sample, cmy, got, aim), error in zip(rows, ciede2000(wanted, lab).tolist(), strict=True)
        ]

    def _model(self, viewing: Viewing) -> Spline | Planes:
        if _key(viewing) not in self._models:
            record = self._record
            dots = np.array(record["dots"]) / 100
            lab = np.array(record["lab"]) if "lab" in record else viewing.lab(np.array(record["reflectance"]))
            model = Planes(dots, lab) if self.method == "plane" else Spline(dots, lab, record["smoothing"])
            self._models[_key(viewing)] = model
        return self._models[_key(viewing)]


def fit_halftone(chart: Sequence[Sample], viewing: Viewing, method: str = "spline") -> Halftone:
    """Fits the patches without black. Repeats are averaged, and misread patches left out with a warning."""
    if method not in METHODS:
        raise InkmatchError(f"There is no halftone method {method!r}. Choose from {', '.join(METHODS)}.")
    patches = [sample for sample in chart if not sample.dots.get("k")]
    dots = _fractions([dots_of(sample) for sample in patches])
    check_coverage(np.unique(dots.round(4), axis=0))
    spectral = all(patch.reflectance is not None for patch in patches)
    if not spectral:
        viewing = viewing_for(next(patch for patch in patches if patch.reflectance is None), viewing)
    colours = np.array([patch.reflectance if spectral else lab_of(patch, viewing) for patch in patches])
    dots, colours, rows = merge_repeats(dots, colours)
    kept = spread_evenly(dots)
    dots, colours, rows = dots[kept], colours[kept], rows[kept]
    lab = viewing.lab(colours) if spectral else colours
    _check_inks_show(dots, lab)

    tuning = tune(dots, lab)
    warnings: list[str] = [
        words.patch_misread(patches[rows[row]].name, build_name(dots[row])) for row in tuning.misread
    ]
    dots, colours, lab = (np.delete(values, tuning.misread, axis=0) for values in (dots, colours, lab))
    if thin := check_coverage(dots):
        warnings.append(words.chart_thin(thin))
    if (typical := np.median(tuning.misses)) > _UNEVEN:
        warnings.append(words.chart_uneven(float(typical)))
    misses = np.linalg.norm(Planes(dots, lab).lab(dots) - lab, axis=1) if method == "plane" else tuning.misses
    record: HalftoneRecord = {
        "method": method,
        "dots": (100 * dots).round(2).tolist(),
        "illuminant": viewing.illuminant,
        "observer": viewing.observer,
        "smoothing": tuning.smoothing,
        "mean_de76": float(misses.mean()),
        "max_de76": float(misses.max()),
        "warnings": warnings,
        "origin": patches[0].to_record().get("origin", {}),
    }
    record["reflectance" if spectral else "lab"] = colours.round(6).tolist()
    return Halftone(record)


def dots_of(sample: Sample) -> Dots:
    if not set("cmy") <= set(sample.dots):
        raise InkmatchError(f"{sample.name!r} has no C, M and Y values. Use a chart that lists its dots.")
    return sample.dots["c"], sample.dots["m"], sample.dots["y"]


class Halftones:
    """The fitted charts in the store. A replaced or deleted one can be brought back."""

    def __init__(self, store: Store) -> None:
        self._named: Named[HalftoneRecord] = store.named("halftones")

    def names(self) -> list[str]:
        return self._named.names()

    def get(self, name: str) -> Halftone:
        record = self._named.get(name)
        if record is None:
            known = f"Choose from {', '.join(names)}" if (names := self.names()) else "Fit a chart first"
            raise InkmatchError(f"There is no halftone model named {name!r}. {known}.")
        return Halftone(record)

    def put(self, name: str, halftone: Halftone) -> None:
        checked_name(name, "a halftone model")

        def replacing(old: HalftoneRecord | None) -> HalftoneRecord:
            if old not in (None, halftone._record):
                self._named.delete(name)
            return halftone._record

        self._named.update(name, replacing)

    def delete(self, name: str) -> None:
        self._named.delete(name)

    def undelete(self, name: str) -> None:
        self._named.undelete(name)

    def deleted(self) -> list[str]:
        return self._named.deleted()


def _key(viewing: Viewing) -> tuple[str, int]:
    return viewing.illuminant, viewing.observer


def _fractions(dots: Sequence[Dots]) -> Array:
    fractions = np.array(dots, float).reshape(-1, 3) / 100
    if len(wrong := fractions[~((fractions >= 0) & (fractions <= 1)).all(axis=1)]):
        raise InkmatchError(f"C/M/Y {build_name(wrong[0])} is no build. Give dots in percent, from 0 to 100.")
    return fractions


def _check_inks_show(dots: Array, lab: Array) -> None:
    effects = np.linalg.lstsq(np.column_stack([dots, np.ones(len(dots))]), lab)[0][:3]
    for ink, effect in zip("CMY", np.linalg.norm(effects, axis=1), strict=True):
        if effect < _FAINTEST_INK:
            raise InkmatchError(
                f"The chart's colours do not follow its {ink} values. "
                "Check that the readings belong to this chart, in its order."
            )
