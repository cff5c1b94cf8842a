"""Several readings of one print as one, without the stray among them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.samples import Sample, Spectrum

AGREEMENT = 1.0
"""Readings within this ΔE00 of the middle are never strays, and a wider spread is warned of."""
_STRAY_FACTOR = 3.0


@dataclass(frozen=True)
class Measurement:
    sample: Sample  # the mean of `readings`, with its origin
    readings: tuple[Sample, ...]
    strays: tuple[Sample, ...] = ()  # left out of the mean
    spread: float = 0.0  # ΔE00 (D50, 2°) from the mean to the farthest of `readings`
    warnings: tuple[str, ...] = ()  # sentences to show with the result


def differences(centre: Spectrum, spectra: Sequence[Spectrum]) -> list[float]:
    """ΔE00 under D50 and the 2° observer."""
    viewing = Viewing()
    return [
        float(value) for value in ciede2000(viewing.lab(np.array([centre])), viewing.lab(np.array(spectra)))
    ]


def average(readings: Sequence[Sample]) -> Measurement:
    """The mean spectrum. From three readings on, one that lies far from the others is left out."""
    spectra = [reading.reflectance for reading in readings if reading.reflectance is not None]
    if not spectra or len(spectra) < len(readings):
        raise InkmatchError("Only spectra can be averaged. Take a reading first.")
    if len({replace(reading.origin, time="", calibration="", calibrated="") for reading in readings}) > 1:
        raise InkmatchError("The instrument or its filter changed between the readings. Take them all again.")
    if len(readings) == 1:
        return Measurement(readings[0], tuple(readings))
    distances = differences(tuple(np.median(spectra, axis=0)), spectra)
    # The middle distance stands for the honest scatter, so only a minority can ever be left out.
    limit = max(AGREEMENT, _STRAY_FACTOR * sorted(distances)[len(distances) // 2])
    kept = [index for index, distance in enumerate(distances) if distance <= limit]
    strays = tuple(reading for index, reading in enumerate(readings) if index not in kept)
    mean = tuple(np.mean([spectra[index] for index in kept], axis=0).tolist())
    spread = max(differences(mean, [spectra[index] for index in kept]))
    warnings = []
    if strays:
        warnings.append(
            f"Left out {len(strays)} of {len(readings)} readings, up to {max(distances):.1f} ΔE00 away."
        )
    if spread > AGREEMENT:
        warnings.append(
            f"The readings scatter by {spread:.1f} ΔE00. Hold the instrument flat on an even patch."
        )
    sample = replace(readings[kept[-1]], reflectance=mean)
    return Measurement(sample, tuple(readings[index] for index in kept), strays, spread, tuple(warnings))
