"""Presses and papers: small corrections on an ink set, learnt from a few prints and from every job on them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.fitting.shop.records import PrintRecord, SetupRecord, ShopRecord, is_press, press_key
from edge.samples import Sample
from edge.station.checks import checked_name, spectrum_of, within
from edge.station.ink_sets import as_printed
from edge.station.ink_sets.as_printed import opened_shop, press_names, shop_of
from edge.station.ink_sets.ink_set import InkSet
from edge.station.ink_sets.sets import InkSets
from edge.station.shop.deliveries import proof_batch
from edge.wording.inkroom.shop import no_strong_print, print_left_out, prints_thinned

_FILM_LIMITS = (0.3, 3.0)  # our choice: beyond these it is another press
# Our choices. More prints add little to so few unknowns, and would slow every job's learning.
_MOST_PRINTS, _MOST_PAPERS = 40, 100
_ODD_MISS = 3.0  # ΔE00, and times the median
_UNLIKE = 10.0  # ΔE00: prints that miss by this even after learning are not of their recipes
_OTHER_FILM = 6.0  # nor are those that would take this many times the film, or this small a part of it
_STRONG = 0.5  # of the set's strongest samples
# A round of prints to learn from: each one's total of ink, as a share of the strongest sample, and its parts.
_TOTALS, _PARTS = (0.3, 0.07, 0.8, 0.15, 0.5), (0.5, 0.3, 0.2)
ENOUGH_PRINTS = len(_TOTALS)


class Setup(NamedTuple):
    """A press or a paper, as one ink set knows it."""

    name: str | None  # None for the press that the set was made on
    prints: int  # that it is learnt from, with the trials of recent jobs
    film: float  # how thick it prints a middling tint, relative to the set's own
    film_range: tuple[float, float]
    film_noise: float
    error: float  # ΔE00 by which what is unknown of it widens the expected error


class Lesson(NamedTuple):
    setup: Setup
    before: float | None  # the mean ΔE00 of the prints from the set's own prediction
    after: float | None  # and from the corrected one, which has seen them
    warnings: tuple[str, ...]


def presses(ink_set: InkSet) -> list[Setup]:
    """The set's own comes first."""
    return [_setup(ink_set, name, None) for name in (None, *press_names(ink_set.stored))]


def checked_press(ink_set: InkSet, name: str) -> str:
    if name not in (names := press_names(ink_set.stored)):
        raise as_printed.no_such_press(name, names)
    return name


def paper_setup(ink_set: InkSet, paper: Sample) -> Setup:
    return _setup(ink_set, None, paper)


def add_press(
    sets: InkSets,
    set_name: str,
    name: str,
    prints: Sequence[Sample] = (),
    film_range: Sequence[float] | None = None,
) -> Lesson:
    """Starts a press, or teaches it more. A sample without ink is the paper that it prints on."""
    name = checked_name(name, "a press")
    bare = [as_printed.paper_reading(one) for one in prints if not any(one.inks.values())]

    def prepare(shop: ShopRecord) -> None:
        key, setups = press_key(name), shop.setdefault("setups", {})
        if setups.get(key, {"deleted": False}).get("deleted"):
            _forget(shop, key)
        setup = setups.setdefault(key, {"name": name, "paper": None, "prints": []})
        if film_range:
            setup["film_range"] = _checked_range(*film_range)
        if bare:
            setup["paper"] = np.mean(bare, axis=0).tolist()

    return _teach(sets, set_name, name, None, prints, prepare)


def teach_paper(sets: InkSets, set_name: str, paper: Sample, prints: Sequence[Sample]) -> Lesson:
    """From prints on it that were made on the set's own press."""
    return _teach(sets, set_name, None, paper, prints, lambda shop: None)


def set_film_range(sets: InkSets, set_name: str, name: str | None, film_range: Sequence[float]) -> InkSet:
    """The least and the most film that the press can run, where 1 is its usual one. 1 and 1 say that it is fixed."""
    return _edit(
        sets, set_name, name, lambda setup: setup.update({"film_range": _checked_range(*film_range)})
    )


class PressShelf(NamedTuple):
    """Deleting hides a press. Open jobs on it go on, and its name can be taken by a new one."""

    sets: InkSets
    set_name: str

    def delete(self, name: str) -> None:
        _edit(self.sets, self.set_name, name, lambda setup: setup.update({"deleted": True}))

    def undelete(self, name: str) -> None:
        _edit(self.sets, self.set_name, name, lambda setup: setup.pop("deleted", None), deleted=True)


def prints_to_make(ink_set: InkSet, count: int = ENOUGH_PRINTS, made: int = 0) -> list[dict[str, float]]:
    """Recipes that show a press or a paper: pale to strong, and every ink in turn. `made` are passed over."""
    within(count, 1, _MOST_PRINTS, "The number of prints")
    inks, strongest = ink_set.inks, ink_set.palette().uncertainty.spans[1]
    parts = _PARTS[: len(inks)]
    stride, recipes = max(round(len(inks) / len(parts)), 1), []
    for number in range(made, made + count):
        chosen = [(number + place * stride) % len(inks) for place in range(len(parts))]
        total = 100 * _TOTALS[number % len(_TOTALS)] * min(float(strongest[chosen].min()), 1) / sum(parts)
        recipes.append(
            {inks[ink]: float(f"{total * part:.2g}") for ink, part in zip(chosen, parts, strict=True)}
        )
    return recipes


def next_print(ink_set: InkSet, made: int, resolution: float) -> tuple[dict[str, float], float]:
    """The grams of each ink, and of extender, for the print that follows so many."""
    (recipe,) = prints_to_make(ink_set, 1, made)
    batch = proof_batch(min(recipe.values()), resolution)
    grams = {ink: round(batch * percent / 100 / resolution) * resolution for ink, percent in recipe.items()}
    return grams, round((batch - sum(grams.values())) / resolution) * resolution


def print_record(
    ink_set: InkSet,
    shop: ShopRecord,
    sample: Sample,
    strengths: Mapping[str, float],
    thickness: float,
    paper: Sample | None,
    press: str | None,
) -> PrintRecord:
    """A paper that is new to `shop` is entered in it."""
    inks = {ink_set.ink_named(ink): percent for ink, percent in sample.inks.items() if percent > 0}
    keys, reading = [press_key(press)], as_printed.paper_under(shop, paper, press)
    if paper is not None:
        keys.append(as_printed.paper_key(shop, paper))
        setups = shop.setdefault("setups", {})
        # The latest comes last, so that the one that is unused for longest makes room.
        setups[keys[-1]] = setups.pop(keys[-1], {"name": paper.name, "paper": reading, "prints": []})
        for key in [key for key in setups if not is_press(key)][:-_MOST_PAPERS]:
            _forget(shop, key)
    return {
        "sample": replace(sample, reflectance=spectrum_of(sample), lab=None, inks=inks).to_record(),
        "strengths": {ink: strengths[ink] for ink in inks if strengths.get(ink, 1) != 1},
        "thickness": round(thickness, 6),
        "paper": reading,
        "setups": keys,
    }


def _checked_range(least: float, most: float) -> list[float]:
    within(100 * least, 100 * _FILM_LIMITS[0], 100, "The thinnest film, in percent,")
    within(100 * most, 100, 100 * _FILM_LIMITS[1], "The thickest film, in percent,")
    return [least, most]


def _teach(
    sets: InkSets,
    set_name: str,
    press: str | None,
    paper: Sample | None,
    prints: Sequence[Sample],
    prepare: Callable[[ShopRecord], None],
) -> Lesson:
    inked = [one for one in prints if any(one.inks.values())]
    if not inked and (paper is not None or len(prints) > 1):
        raise InkmatchError("No print holds any ink. Add a column for each ink, with its percent.")
    lessons = []

    def learn(ink_set: InkSet) -> None:
        prepare(opened_shop(ink_set.stored))
        lessons.append(
            _lesson(ink_set, press, paper, inked)
            if inked
            else Lesson(_setup(ink_set, press, paper), None, None, ())
        )

    sets.teach(set_name, lambda ink_set: {}, learn)
    return lessons[-1]


def _lesson(ink_set: InkSet, press: str | None, paper: Sample | None, prints: list[Sample]) -> Lesson:
    from edge.station.shop.evidence import correct_setups, spread_evenly

    shop, today = opened_shop(ink_set.stored), ink_set.strengths()
    new = [print_record(ink_set, shop, one, today, 1.0, paper, press) for one in prints]
    key = new[0]["setups"][-1]
    known = shop["setups"][key]["prints"]
    seen = {tuple(one["sample"]["reflectance"]) for one in known}
    known += [one for one in new if tuple(one["sample"]["reflectance"]) not in seen]
    warnings = [prints_thinned(_MOST_PRINTS)] * (len(known) > _MOST_PRINTS)
    known[:] = spread_evenly(known, _MOST_PRINTS)
    correct_setups(ink_set, shop, [key])

    misses = _misses(ink_set, known, paper, press)
    usual = float(np.median(misses))
    if usual > _UNLIKE or not 1 / _OTHER_FILM < _setup(ink_set, press, paper).film < _OTHER_FILM:
        raise InkmatchError(
            f'These prints are not like their recipes in "{ink_set.name}". Check the amounts.'
        )
    for one, miss in list(zip(known, misses, strict=True)):
        if miss > _ODD_MISS * max(usual, 1) and one in new:
            warnings.append(print_left_out(one["sample"]["name"], miss))
            known.remove(one)
    if len(known) < len(misses):
        correct_setups(ink_set, shop, [key])
    strongest = 100 * float(np.median(ink_set.palette().uncertainty.spans[1]))
    if len(known) >= ENOUGH_PRINTS and all(
        sum(one["sample"]["inks"].values()) < _STRONG * strongest for one in known
    ):
        warnings.append(no_strong_print(_STRONG * strongest))
    before, after = np.mean(_misses(ink_set, new, None, None)), np.mean(_misses(ink_set, new, paper, press))
    return Lesson(_setup(ink_set, press, paper), float(before), float(after), tuple(warnings))


def _misses(
    ink_set: InkSet, prints: list[PrintRecord], paper: Sample | None, press: str | None
) -> list[float]:
    model, viewing = ink_set.palette(paper=paper, press=press).model, Viewing()
    predicted = model.reflectance(np.array([ink_set.fractions(one["sample"]["inks"]) for one in prints]))
    measured = np.array([one["sample"]["reflectance"] for one in prints])
    return list(ciede2000(viewing.lab(measured), viewing.lab(predicted)).tolist())


def _setup(ink_set: InkSet, press: str | None, paper: Sample | None) -> Setup:
    shop = shop_of(ink_set.stored)
    key = press_key(press) if paper is None else as_printed.paper_key(shop, paper)
    made = len(shop["setups"][key]["prints"]) if key in shop.get("setups", {}) else 0
    trials = sum(key in trial["setups"] for taught in shop.get("jobs", []) for trial in taught["trials"])
    printing = as_printed.printing(ink_set.stored, paper, 1.0, press)
    film = printing["film"] + _TOTALS[0] * float(np.mean(printing["transfer"])) + printing["rich_film"] / 2
    return Setup(
        press if paper is None else paper.name,
        made + trials,
        float(np.exp(film)),
        as_printed.film_range(ink_set.stored, press),
        ink_set.palette(press=press).uncertainty.film,
        float(np.mean(as_printed.added_errors(ink_set.stored, paper, 1.0, press))),
    )


def _edit(
    sets: InkSets,
    set_name: str,
    name: str | None,
    change: Callable[[SetupRecord], object],
    *,
    deleted: bool = False,
) -> InkSet:
    ink_set = sets.get(set_name)
    if deleted and name not in press_names(ink_set.stored, deleted=True):
        raise InkmatchError(f'There is no deleted press "{name}". Check the name.')
    if name is not None and not deleted:
        checked_press(ink_set, name)
    new: SetupRecord = {"name": name or "", "paper": None, "prints": []}
    return sets.edit(
        set_name,
        lambda record: change(opened_shop(record).setdefault("setups", {}).setdefault(press_key(name), new)),
    )


def _forget(shop: ShopRecord, key: str) -> None:
    del shop["setups"][key]
    shop.get("corrections", {}).pop(key, None)
    for taught in shop.get("jobs", []):
        taught["trials"] = [trial for trial in taught["trials"] if key not in trial["setups"]]
