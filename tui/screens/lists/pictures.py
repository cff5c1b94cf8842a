"""The swatches and curves beside a list."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content

from edge.core.colour.viewing import Viewing
from edge.samples import Lab, Sample
from edge.station.colour.colours import lab_of, viewing_for
from tui.text import CAUTION, MUTED
from tui.widgets.plots import Curve, SpectrumPlot
from tui.widgets.swatch import Swatches, chip


class Picture(NamedTuple):
    colours: Sequence[tuple[str, Lab]] = ()
    curves: Sequence[Curve] = ()
    viewing: Viewing | None = None  # of the colours


class Aside(Vertical):
    DEFAULT_CSS = "Aside Swatches { margin-bottom: 1; }"

    def __init__(self) -> None:
        super().__init__()
        self._swatches, self._plot = Swatches(), SpectrumPlot()

    def compose(self) -> ComposeResult:
        yield self._swatches
        yield self._plot

    def show(self, picture: Picture) -> None:
        self._swatches.display = bool(picture.colours)
        if picture.viewing:
            self._swatches.show(picture.colours, picture.viewing)
        self._plot.show(picture.curves)


def seen(sample: Sample, viewing: Viewing) -> Lab:
    return lab_of(sample, viewing_for(sample, viewing))


def chip_of(sample: Sample, viewing: Viewing) -> Content:
    return chip(seen(sample, viewing), viewing_for(sample, viewing))


def picture_of(viewing: Viewing, *samples: tuple[str, Sample]) -> Picture:
    """One sample, or a standard and what is compared with it."""
    for _, sample in samples:
        viewing = viewing_for(sample, viewing)
    curves = [
        Curve(label, sample.reflectance, "$foreground", True)
        if at < len(samples) - 1
        else Curve(label if at else "Reflectance", sample.reflectance)
        for at, (label, sample) in enumerate(samples)
        if sample.reflectance
    ]
    return Picture([(label, seen(sample, viewing)) for label, sample in samples], curves, viewing)


def ladder_picture(
    paper: Sample | None, ladder: Sequence[Sample], marked: Sample | None, faulty: Collection[float] = ()
) -> Picture:
    """The `marked` step is drawn last, and those of the `faulty` percents stand out."""
    curves = [Curve("Paper", paper.reflectance or (), MUTED, True)] if paper else []
    for step in sorted(ladder, key=lambda step: (step == marked, percent_of(step) in faulty)):
        style = CAUTION if percent_of(step) in faulty else "$primary" if step == marked else MUTED
        curves.append(Curve(f"{percent_of(step):.4g} %" * (step == marked), step.reflectance or (), style))
    return Picture(curves=curves)


def percent_of(step: Sample) -> float:
    return sum(step.inks.values())
