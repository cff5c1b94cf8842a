"""A sample in every colour space."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from edge.core.colour.density import CHANNELS, STATUSES, status_density
from edge.core.colour.spaces import lab_to_lch, xyz_to_luv, xyz_to_xy
from edge.core.colour.srgb import Swatch, swatch
from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.samples import Lab, Sample, Spectrum
from edge.station.checks import spectrum_of
from edge.station.colour.colours import lab_of, viewing_for

_GREY = 0.8  # least density over greatest. Our choice: it takes in warm and cool blacks, and no navy


@dataclass(frozen=True)
class Colour:
    viewing: Viewing  # the sample's own, if it has only Lab
    xyz: tuple[float, ...]  # Y = 100 for white
    xy: tuple[float, ...]
    lab: Lab
    lch: tuple[float, ...]
    luv: tuple[float, ...]
    swatch: Swatch
    density: dict[str, float] | None  # by "c", "m", "y", "k"; None without a spectrum


def describe(sample: Sample, viewing: Viewing, status: str = "T", paper: Sample | None = None) -> Colour:
    """With `paper`, densities are relative to it. The colour is absolute in any case."""
    viewing = viewing_for(sample, viewing)
    lab = lab_of(sample, viewing)
    labs = np.array([lab], float)
    xyz = viewing.lab_to_xyz(labs)
    return Colour(
        viewing=viewing,
        xyz=tuple(xyz[0].tolist()),
        xy=tuple(xyz_to_xy(xyz, viewing)[0].tolist()),
        lab=lab,
        lch=tuple(lab_to_lch(labs)[0].tolist()),
        luv=tuple(xyz_to_luv(xyz, viewing)[0].tolist()),
        swatch=swatch(lab, viewing),
        density=None if sample.reflectance is None else _densities(sample.reflectance, status, paper),
    )


def density_filter(densities: Sequence[float]) -> int:
    """Which of c, m, y and k densities to go by: the visual for a grey, else the one that is darkest."""
    coloured = list(densities[:3])
    return CHANNELS.index("k") if min(coloured) > _GREY * max(coloured) else coloured.index(max(coloured))


def density_to_set(reflectance: Spectrum) -> tuple[float, str]:
    """A solid's Status T density through the filter to go by, and that filter."""
    densities = status_density(np.array([reflectance]))[0].tolist()
    channel = density_filter(densities)
    return densities[channel], CHANNELS[channel]


def density_of(sample: Sample, channel: str) -> float | None:
    """Status T, through this filter; None without a spectrum."""
    return _densities(sample.reflectance, "T", None)[channel] if sample.reflectance else None


def _densities(reflectance: Spectrum, status: str, paper: Sample | None) -> dict[str, float]:
    if status not in STATUSES:
        raise InkmatchError(f"There is no density status {status!r}. Choose from {', '.join(STATUSES)}.")
    white = None if paper is None else np.array(spectrum_of(paper))
    return dict(
        zip(CHANNELS, status_density(np.array([reflectance]), status, white)[0].tolist(), strict=True)
    )
