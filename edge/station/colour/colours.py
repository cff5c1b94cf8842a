"""A sample's colour under a chosen illuminant and observer."""

from dataclasses import replace

import numpy as np

from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.samples import Lab, Sample


def lab_of(sample: Sample, viewing: Viewing) -> Lab:
    """Lab from the spectrum. A sample without one has a colour only under the light that it was stated for."""
    if sample.reflectance is not None:
        lightness, a, b = viewing.lab(np.array([sample.reflectance]))[0].tolist()
        return lightness, a, b
    if sample.lab is None:
        raise InkmatchError(f"{sample.name!r} has no measured colour. Use a file with spectra, Lab or XYZ.")
    if (sample.illuminant, sample.observer) != (viewing.illuminant, viewing.observer):
        raise InkmatchError(
            f"{sample.name!r} is known only as Lab for {sample.illuminant}/{sample.observer}°. "
            "Use that illuminant and observer for all the colours, or measure its spectrum."
        )
    return sample.lab


def viewing_for(sample: Sample, wanted: Viewing) -> Viewing:
    """The wanted viewing, or the sample's own where it has no spectrum."""
    return wanted if sample.reflectance is not None else Viewing(sample.illuminant, sample.observer)


def named_by_lab(reading: Sample, wanted: Viewing) -> Sample:
    """With a name such as "L69 a38 b40", until the user gives it a better one."""
    return replace(
        reading, name="L{:.0f} a{:z.0f} b{:z.0f}".format(*lab_of(reading, viewing_for(reading, wanted)))
    )
