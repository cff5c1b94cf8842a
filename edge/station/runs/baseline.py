"""How a colour printed when all was well, as a model that can say what another film or paper would do to it."""

from dataclasses import replace

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.bands import DARKEST
from edge.core.correcting.anchoring import film_noise_of
from edge.core.matching.goal import Goal
from edge.core.mixing.film import film_over
from edge.core.mixing.models import Adjusted, Model, ratio_between
from edge.samples import Sample
from edge.station.checks import spectrum_of
from edge.station.colour.colours import lab_of
from edge.station.ink_sets.ink_set import InkSet
from edge.station.recipes.lab_only import likely_spectrum
from edge.station.recipes.opacity import SURFACE
from edge.station.runs.run import Run, Watched

# For a colour without a recipe. These are our choices, in the middle of what fitted ink sets and papers have.
_UNEVENNESS = 0.3  # of the film, in the sense of core.mixing.film
_WHITE_PAPER = 0.88


class Baseline:
    """`model` prints, for `amounts`, the OK sheet or else the first pull since the ink was last changed."""

    def __init__(self, run: Run, colour: Watched, position: str, ink_set: InkSet | None) -> None:
        self.colour, self.ink_set, conditions = colour, ink_set, colour.conditions
        self.goal = _goal(run, colour)
        self.standards = np.array(
            [conditions.goal(one).reflectance for one in colour.standards(run.standard)]
        )
        early = [paper for entry, paper in run.papers.items() if entry < colour.pulls[0].entry]
        paper = early[-1] if early else conditions.paper or (ink_set.substrate if ink_set else None)
        self.paper = np.maximum(spectrum_of(paper), DARKEST) if paper else None  # as it was at the start
        first = conditions.finished(_first_of_this_ink(colour, position))

        model: Model
        if ink_set is None:
            self.amounts, self.film_noise = [1.0], 0.0
            model = _UnknownInk.printing(conditions.goal(first).reflectance, self.paper)
        else:
            palette = conditions.palette(ink_set)
            self.amounts, self.film_noise = ink_set.fractions(colour.inks), film_noise_of(palette)
            model = Adjusted(palette.model, 1.0, colour.thickness)
        self.model = _through(model, self.amounts, likely_spectrum(first, model, self.amounts))

    def spectrum(self, reading: Sample) -> Array:
        """Of a pull, as it will be when finished."""
        return likely_spectrum(self.colour.conditions.finished(reading), self.model, self.amounts)

    def printed(self, films: Array, like: Array | None = None) -> Array:
        """At each of these factors on the film: of the baseline, or of a print with the spectrum `like`."""
        model = self.model if like is None else _through(self.model, self.amounts, like)
        return model.reflectance(np.tile(self.amounts, (len(films), 1)), films[:, None])


def _through(model: Model, amounts: list[float], spectrum: Array) -> Model:
    """The model, bent to give this spectrum for these amounts."""
    return Adjusted(model, ratio=ratio_between(spectrum, model.reflectance(np.array([amounts]))[0]))


def _first_of_this_ink(colour: Watched, position: str) -> Sample:
    changed = max((one.entry for one in colour.adjustments if one.film == 1), default=0)
    if colour.ok_sheet and not changed:
        return colour.ok_sheet
    return next(pull.reading for pull in colour.pulls if pull.entry > changed and pull.position == position)


def _goal(run: Run, colour: Watched) -> Goal:
    """Where two standards count, the colour is kept midway between them."""
    first, *others = colour.standards(run.standard)
    goal = colour.conditions.goal(first)
    if not others:
        return goal
    viewing = goal.viewing
    lightness, a, b = ((goal.lab[0] + lab_of(others[0], viewing)) / 2).tolist()
    midway = replace(first, reflectance=None, lab=(lightness, a, b))
    return colour.conditions.goal(replace(midway, illuminant=viewing.illuminant, observer=viewing.observer))


class _UnknownInk:
    """A model of one clear ink, made from a print of it. It serves for a colour that has no recipe."""

    size = 1

    def __init__(self, substrate: Array, absorption: Array) -> None:
        self.substrate, self._absorption = substrate, absorption

    @classmethod
    def printing(cls, reflectance: Array, paper: Array | None) -> "_UnknownInk":
        substrate = np.maximum(_WHITE_PAPER if paper is None else paper, reflectance)
        depth = np.log(SURFACE.inward(substrate) / SURFACE.inward(reflectance)) / 2
        half = depth * _UNEVENNESS / 2
        return cls(substrate, depth * (half + np.sqrt(half * half + 1)))

    def reflectance(self, amounts: Array, thickness: Array = 1.0) -> Array:
        absorption = amounts * thickness * self._absorption
        return SURFACE.outward(film_over(SURFACE.inward(self.substrate), absorption, 0.0, _UNEVENNESS))

    def additive(self, reflectance: Array) -> Array:
        return -np.log(SURFACE.inward(reflectance))

    def on_paper(self, substrate: Array) -> "_UnknownInk":
        return _UnknownInk(substrate, self._absorption)
