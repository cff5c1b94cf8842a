"""From a print that is off to one instruction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from edge.core.colour.viewing import Viewing
from edge.core.correcting.anchoring import Trial, anchor
from edge.core.correcting.correction import MOST_GROWTH, safe_aim, smallest_addition
from edge.core.matching.goal import Goal, length
from edge.core.matching.ranking import appraise
from edge.core.matching.weighing import LEAST_STEPS, round_to_scale, smallest_batch
from edge.core.mixing.palette import Palette
from edge.errors import InkmatchError
from edge.samples import Sample
from edge.station.checks import checked_grams
from edge.station.colour.origins import origin_warnings
from edge.station.ink_sets.ink_set import InkSet
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.film import FilmAdvice, Repeats
from edge.station.recipes.lab_only import likely_spectrum
from edge.station.recipes.matching import Matcher
from edge.station.recipes.recipe import Pour, Recipe, grams_text
from edge.station.recipes.verdict import Verdict, compared_under, judge
from edge.wording import correcting as wording
from edge.wording.colour import other_viewing
from edge.wording.recipes import too_little_to_weigh

__all__ = [
    "Action",
    "Correction",
    "FilmAdvice",
    "Verdict",
    "addition",
    "anchored_palette",
    "compared_under",
    "correct",
    "judge",
    "reading_warnings",
    "weighed_parts",
]

Action = Literal["approve", "print", "reprint", "film", "add", "fresh", "out_of_reach"]
_Trials = Sequence[tuple[Sample, float]]

# These are our choices.
_IMPLAUSIBLE = 15.0  # ΔE00 from the bucket's prediction: an ink at half its strength moves a print by less
_LEAST_BUCKET = 100 * LEAST_STEPS  # steps of the scale, so that an addition of 1 % can be weighed
_RESCUE_AIM = 0.2  # of the tolerance: an unprinted bucket still has the first print's error ahead of it
_NOISY = 0.7  # of the tolerance, for one standard deviation: the right ink then fails one print in seven
_LAB_ONLY_ERROR = 0.1  # of the miss: what the unknown spectrum adds to the error. See docs/correcting.md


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
    sentences: dict[Action, str] = field(default_factory=dict)  # each possible way, the recommended first

    @property
    def ways(self) -> list[Action]:
        """What can be done about a bucket that is off, the recommended way first."""
        return [] if self.action in ("approve", "print") else list(self.sentences)

    def sentence(self, way: Action) -> str:
        """The operator's instruction for the recommended way, or for another of the `ways`."""
        return self.sentences[way]

    def expected(self, way: Action) -> float | None:
        """The ΔE00 that a way should bring; None where it changes nothing."""
        added = self.recipe.de00 if self.add.total else None
        film = self.film.de00 if self.film else None
        return {"film": film, "fresh": self.fresh.expected_de00, "add": added, "out_of_reach": added}.get(way)


def correct(
    ink_set: InkSet,
    target: Sample,
    trials: _Trials,
    bucket: Pour,
    conditions: Conditions,
    *,
    thickness: float = 1.0,
    printed: bool = True,
) -> Correction:
    """What to do with the `bucket`. The trials come oldest first, each with the film that it was meant to have.

    The last trial is a print of the bucket unless `printed` is false, as after an over-pour.
    `thickness` is the film that the press is set to. A trial may be known only by Lab.
    """
    if printed and not trials:
        raise InkmatchError("There is no trial to correct from. Print the recipe and measure it first.")
    for name, grams in (*bucket.inks.items(), ("Extender", bucket.extender)):
        checked_grams(grams, name)
    checked_grams(bucket.total, "The bucket", 10 * conditions.resolution)
    conditions = replace(conditions, batch=conditions.batch or bucket.total)
    if not printed:
        return _rescue(
            Matcher(ink_set, conditions, anchored_palette(ink_set, trials, conditions, thickness)),
            target,
            bucket,
        )

    reading = trials[-1][0]
    verdict = judge(target, reading, conditions)
    warnings = [*reading_warnings(target, reading, conditions), *conditions.finish_warnings(verdict.de00)]
    conditions = compared_under(target, reading, conditions)
    goal, palette = conditions.goal(target), conditions.palette(ink_set)
    prints = _prints(ink_set, palette, trials, conditions)
    anchored = anchor(palette, prints, thickness)
    matcher = Matcher(ink_set, conditions, anchored.palette)
    repeats = Repeats(prints, anchored, goal, conditions.tolerance)
    measured = likely_spectrum(reading, palette.model, prints[-1].amounts, prints[-1].thickness)
    film = repeats.film_advice(measured, thickness, conditions.film_range(ink_set))

    aim = safe_aim(anchored.palette, goal, ink_set.fractions(bucket.percents), conditions.tolerance)
    add = Pour() if verdict.passed else addition(matcher, goal, bucket, aim)
    recipe = _after(matcher, goal, bucket + add)
    # The trials together can show a bucket to be right although its last print failed.
    nothing_to_mend = not add.total and recipe.in_tolerance
    if not add.total:
        recipe = replace(recipe, de00=verdict.de00, in_tolerance=verdict.passed)
    if odd := _misfit(palette, prints[-1]):
        warnings.insert(0, odd)
        matcher = Matcher(ink_set, conditions, anchor(palette, [], thickness).palette)
    fresh = matcher.match(target, 1)[0]
    if reading.reflectance is None and not verdict.passed:
        warnings.append(wording.lab_only())
        recipe, fresh = (_less_sure(one, _LAB_ONLY_ERROR * verdict.de00) for one in (recipe, fresh))

    action: Action
    if verdict.passed:
        action = "approve"
        warnings += [wording.lucky_print(repeats.count)] * (
            repeats.count > 1 and repeats.miss > conditions.tolerance
        )
    else:
        action = (
            "reprint"
            if repeats.is_noise or (nothing_to_mend and repeats.miss <= conditions.tolerance)
            else _choose(film, add, recipe, fresh, conditions)
        )
        warnings += [wording.press_too_noisy()] * (repeats.scatter > _NOISY * conditions.tolerance)
    found = Correction(
        action, "", verdict, film, add, add.total / bucket.total, recipe, fresh, tuple(warnings)
    )
    return _worded(found, bucket, conditions)


def reading_warnings(target: Sample, reading: Sample, conditions: Conditions) -> list[str]:
    """Why a verdict on this reading may not hold under the conditions."""
    other_light = compared_under(target, reading, conditions) is not conditions
    return (
        origin_warnings(target, reading) + [other_viewing(reading.illuminant, reading.observer)] * other_light
    )


def anchored_palette(
    ink_set: InkSet, trials: _Trials, conditions: Conditions, thickness: float = 1.0
) -> Palette:
    """The set as these trials show it to print today, at the film that the press is set to."""
    palette = conditions.palette(ink_set)
    return anchor(palette, _prints(ink_set, palette, trials, conditions), thickness).palette


def _prints(ink_set: InkSet, palette: Palette, trials: _Trials, conditions: Conditions) -> list[Trial]:
    prints = []
    for reading, film in trials:
        amounts = ink_set.fractions(reading.inks)
        spectrum = likely_spectrum(conditions.finished(reading), palette.model, amounts, film)
        prints.append(Trial(amounts, spectrum.tolist(), film))
    return prints


def _rescue(matcher: Matcher, target: Sample, bucket: Pour) -> Correction:
    conditions = matcher.conditions
    goal, aim = conditions.goal(target), _RESCUE_AIM * conditions.tolerance
    fine = length(goal.miss(np.array([_after(matcher, goal, bucket).reflectance])))[0] <= 2 * aim
    add = Pour() if fine else addition(matcher, goal, bucket, aim)
    recipe, fresh = _after(matcher, goal, bucket + add), matcher.match(target, 1)[0]
    action = "print" if fine else _choose(None, add, recipe, fresh, conditions)
    return _worded(
        Correction(action, "", None, None, add, add.total / bucket.total, recipe, fresh, ()),
        bucket,
        conditions,
    )


def _after(matcher: Matcher, goal: Goal, bucket: Pour) -> Recipe:
    return matcher.described(goal, [matcher.ink_set.fractions(bucket.percents)])[0]


def _less_sure(recipe: Recipe, error: float) -> Recipe:
    return replace(recipe, expected_de00=math.hypot(recipe.expected_de00, error))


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


def addition(matcher: Matcher, goal: Goal, bucket: Pour, aim: float) -> Pour:
    """The least that brings the bucket within `aim` of the goal, or else nearest, as the scale can weigh it."""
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


def _worded(found: Correction, bucket: Pour, conditions: Conditions) -> Correction:
    """With its instruction, the words for its other ways, and what stands in the way of its addition."""
    add, film, resolution = found.add, found.film, conditions.resolution
    warnings = list(found.warnings)
    if found.action not in ("approve", "print", "reprint") and not found.recipe.in_tolerance:
        warnings += _hindrances(bucket, add, conditions)
    warnings += [
        too_little_to_weigh(ink, math.ceil(smallest_batch([grams / bucket.total], resolution)))
        for ink, grams in add.inks.items()
        if grams < LEAST_STEPS * resolution
    ]
    parts = weighed_parts(add, resolution)
    instruction = _instruction(found, parts)
    sentences = {found.action: wording.matches() if found.action == "approve" else instruction}
    if parts and found.action != "out_of_reach":
        sentences.setdefault("add", wording.add(parts))
    if film and film.settable:
        sentences.setdefault("film", wording.film(film.density_now, film.density, film.channel))
    sentences.setdefault("fresh", wording.mix_afresh())
    if found.verdict is None:
        sentences.setdefault("print", wording.print_as_it_is())
    return replace(found, instruction=instruction, warnings=tuple(warnings), sentences=sentences)


def weighed_parts(pour: Pour, resolution: float) -> list[tuple[str, str]]:
    """Each line's grams, as the scale shows them, and its name."""
    return [(grams_text(grams, resolution), name) for name, grams in pour.lines]


def _instruction(found: Correction, parts: list[tuple[str, str]]) -> str:
    film, recipe, fresh = found.film, found.recipe, found.fresh
    match found.action:
        case "approve":
            return wording.approve()
        case "print":
            return wording.print_it()
        case "reprint":
            return wording.reprint()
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
