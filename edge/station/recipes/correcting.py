"""From a print that is off to one instruction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from edge.core.colour.density import CHANNELS, status_density
from edge.core.colour.viewing import Viewing
from edge.core.correcting.anchoring import Trial, anchor
from edge.core.correcting.correction import MOST_GROWTH, best_film, safe_aim, smallest_addition
from edge.core.matching.goal import Goal, length
from edge.core.matching.ranking import appraise
from edge.core.matching.weighing import LEAST_STEPS, round_to_scale, smallest_batch
from edge.core.mixing.palette import Palette
from edge.errors import InkmatchError
from edge.samples import Lab, Sample
from edge.station.checks import checked_grams, spectrum_of
from edge.station.colour.colorimetry import density_filter
from edge.station.colour.compare import error_in_words
from edge.station.colour.origins import origin_warnings
from edge.station.ink_sets.ink_set import InkSet
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import Pour, Recipe, grams_text
from edge.wording import correcting as wording
from edge.wording.recipes import too_little_to_weigh

Action = Literal["approve", "print", "film", "add", "fresh", "out_of_reach"]

# These are our choices.
_IMPLAUSIBLE = 15.0  # ΔE00 from the bucket's prediction: an ink at half its strength moves a print by less
_FILM_IS_ENOUGH = 0.7  # of the tolerance, which leaves room for the next print's noise
_READABLE_DENSITY = 0.005  # half the last digit of a densitometer
_LEAST_BUCKET = 100 * LEAST_STEPS  # steps of the scale, so that an addition of 1 % can be weighed
_RESCUE_AIM = 0.2  # of the tolerance: an unprinted bucket still has the first print's error ahead of it


class Verdict(NamedTuple):
    de00: float
    passed: bool
    words: str  # such as "too light, too red"
    lab: Lab
    target_lab: Lab


class FilmAdvice(NamedTuple):
    """The best that the film alone can do."""

    enough: bool
    factor: float  # on the last print's thickness
    thickness: float  # relative to the one that the conditions ask for
    channel: str  # the densitometer's filter: "c", "m", "y" or "k"
    density_now: float
    density: float  # to aim for, Status T
    de00: float

    @property
    def settable(self) -> bool:
        """The change shows on a densitometer."""
        return abs(self.density - self.density_now) >= _READABLE_DENSITY


@dataclass(frozen=True)
class Correction:
    action: Action  # what is recommended; the other ways are there all the same
    instruction: str
    verdict: Verdict | None  # on the last print; None for a bucket that is not printed yet
    film: FilmAdvice | None  # likewise
    add: Pour
    growth: float  # of the bucket, as a fraction
    recipe: Recipe  # the bucket after adding
    fresh: Recipe  # the best new batch
    warnings: tuple[str, ...]


def judge(target: Sample, reading: Sample, conditions: Conditions) -> Verdict:
    goal = conditions.goal(target)
    spectrum = np.array([spectrum_of(reading)])
    de00 = float(length(goal.miss(spectrum))[0])
    lab, target_lab = (tuple(colour[0].tolist()) for colour in (goal.viewing.lab(spectrum), goal.lab))
    return Verdict(de00, de00 <= conditions.tolerance, error_in_words(target_lab, lab), lab, target_lab)


def correct(
    ink_set: InkSet,
    target: Sample,
    trials: Sequence[tuple[Sample, float]],
    bucket: Pour,
    conditions: Conditions,
    *,
    thickness: float = 1.0,
    printed: bool = True,
) -> Correction:
    """What to do with the `bucket`. The trials come oldest first, each with the film that it was meant to have.

    The last trial is a print of the bucket unless `printed` is false, as after an over-pour.
    `thickness` is the film that the press is set to.
    """
    if printed and not trials:
        raise InkmatchError("There is no trial to correct from. Print the recipe and measure it first.")
    for name, grams in (*bucket.inks.items(), ("Extender", bucket.extender)):
        checked_grams(grams, name)
    checked_grams(bucket.total, "The bucket", 10 * conditions.resolution)
    goal = conditions.goal(target)
    prints = [Trial(ink_set.fractions(one.inks), list(spectrum_of(one)), film) for one, film in trials]
    palette = conditions.palette(ink_set)
    anchored = anchor(palette, prints, thickness)
    matcher = Matcher(ink_set, replace(conditions, batch=conditions.batch or bucket.total), anchored.palette)
    amounts = ink_set.fractions(bucket.percents)

    verdict = film = None
    warnings: list[str] = []
    if printed:
        reading = trials[-1][0]
        verdict = judge(target, reading, conditions)
        film = _film_advice(matcher, goal, amounts, reading, anchored.last_film, thickness)
        warnings += origin_warnings(target, reading)
        aim = safe_aim(anchored.palette, goal, amounts, conditions.tolerance)
        fine = verdict.passed
    else:
        aim = _RESCUE_AIM * conditions.tolerance
        fine = matcher.described(goal, [amounts])[0].de00 <= 2 * aim
    add = Pour() if fine else _addition(matcher, goal, bucket, aim)
    recipe = matcher.described(goal, [ink_set.fractions((bucket + add).percents)])[0]
    if verdict and not add.total:
        recipe = replace(recipe, de00=verdict.de00, in_tolerance=verdict.passed)
    if printed and (odd := _misfit(palette, prints[-1])):
        warnings.insert(0, odd)
        matcher = Matcher(ink_set, matcher.conditions, anchor(palette, [], thickness).palette)
    fresh = matcher.match(target, 1)[0]
    if not fine and not recipe.in_tolerance:
        warnings += _hindrances(bucket, add, conditions)
    warnings += [
        too_little_to_weigh(ink, math.ceil(smallest_batch([grams / bucket.total], conditions.resolution)))
        for ink, grams in add.inks.items()
        if grams < LEAST_STEPS * conditions.resolution
    ]
    action: Action = (
        ("approve" if printed else "print") if fine else _choose(film, add, recipe, fresh, conditions)
    )
    instruction = _instruction(action, film, add, recipe, fresh, conditions.resolution)
    return Correction(
        action, instruction, verdict, film, add, add.total / bucket.total, recipe, fresh, tuple(warnings)
    )


def _misfit(palette: Palette, trial: Trial) -> str:
    """A warning for a print that no delivery or film explains. A fresh batch must not be built on it."""
    expected = appraise(palette, Goal(Viewing(), trial.reflectance), np.array([trial.amounts]))[0]
    if expected.de00 < max(_IMPLAUSIBLE, 5 * expected.model_error):
        return ""
    return wording.far_from_recipe(expected.de00)


def _hindrances(bucket: Pour, add: Pour, conditions: Conditions) -> list[str]:
    """What keeps an addition from landing, other than the inks."""
    hindrances: list[str] = []
    if conditions.capacity and bucket.total + add.total > 0.99 * conditions.capacity:
        hindrances.append(wording.bucket_full(conditions.capacity))
    if bucket.total < _LEAST_BUCKET * conditions.resolution:
        hindrances.append(wording.too_little_to_correct(bucket.total))
    return hindrances


def _film_advice(
    matcher: Matcher, goal: Goal, amounts: list[float], reading: Sample, last_film: float, thickness: float
) -> FilmAdvice:
    factor, de00, spectrum = best_film(matcher.palette, goal, amounts, last_film, thickness)
    now, then = status_density(np.array([spectrum_of(reading), spectrum]))
    channel = density_filter(now)
    visible = abs(then[channel] - now[channel]) >= _READABLE_DENSITY
    enough = bool(visible and de00 <= _FILM_IS_ENOUGH * matcher.conditions.tolerance)
    densities = float(now[channel]), float(then[channel])
    return FilmAdvice(enough, factor, factor * last_film * thickness, CHANNELS[channel], *densities, de00)


def _addition(matcher: Matcher, goal: Goal, bucket: Pour, aim: float) -> Pour:
    conditions = matcher.conditions
    room = MOST_GROWTH * bucket.total if conditions.capacity is None else conditions.capacity - bucket.total
    if room < conditions.resolution:
        return Pour()
    held = matcher.grams(bucket)
    # Dilution only lowers an ink's share, so a cap holds if it would hold with nothing else added.
    capped = np.maximum(matcher.caps * bucket.total - held[:-1], 0) / np.maximum(1 - matcher.caps, 1e-9)
    most = np.minimum(np.where(matcher.caps < 1, capped, room), matcher.stock)
    amounts = [grams / bucket.total for grams in held[:-1]]
    added = smallest_addition(matcher.palette, goal, amounts, aim, room / bucket.total, most / bucket.total)
    wanted = [part * bucket.total for part in added]
    wanted = [grams if grams > conditions.resolution / 20 else 0.0 for grams in wanted]
    rounded = round_to_scale(
        matcher.palette.model,
        goal,
        held,
        wanted,
        [*most.tolist(), room],
        conditions.resolution,
        bucket.total + room,
        fill=False,
    )
    return matcher.pour(rounded)


def _choose(
    film: FilmAdvice | None, add: Pour, recipe: Recipe, fresh: Recipe, conditions: Conditions
) -> Action:
    if film and film.enough:
        return "film"
    lands = recipe.in_tolerance and add.total > 0
    # An addition as large as a new batch saves nothing, and makes more ink than the job needs.
    if lands and (add.total < (fresh.pour.total if fresh.pour else 0) or not fresh.in_tolerance):
        return "add"
    if fresh.in_tolerance or fresh.de00 < recipe.de00 - 0.5 * conditions.tolerance:
        return "fresh"
    return "out_of_reach"


def _instruction(
    action: Action, film: FilmAdvice | None, add: Pour, recipe: Recipe, fresh: Recipe, resolution: float
) -> str:
    parts = [(grams_text(grams, resolution), name) for name, grams in add.lines]
    match action:
        case "approve":
            return wording.approve()
        case "print":
            return wording.print_it()
        case "film":
            assert film
            return wording.film(film.density_now, film.density, film.channel)
        case "add":
            return wording.add(parts)
        case "fresh" if fresh.in_tolerance:
            return wording.fresh(recipe.in_tolerance and bool(parts))
        case "fresh":
            return wording.fresh_is_nearest(fresh.de00)
        case "out_of_reach":
            return wording.addition_is_nearest(parts, recipe.de00)
