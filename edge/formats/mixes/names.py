"""Recipes that are written out in words, as in a ladder whose prints are called "Rubine 8%"."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

from edge.formats.syntax.cells import number_or_none
from edge.formats.words.headings import (
    COLOURS,
    PERHAPS_EXTENDER,
    PLACEHOLDERS,
    SUBSTRATES,
    is_extender,
    is_substrate,
)
from edge.formats.words.measures import without_kinds
from edge.formats.words.terms import Terms, words_of
from edge.formats.words.units import UNITS, unit_named

Recipe = dict[str, float]

_NAME_ROUNDING = 0.06  # our choice, so that "3%" may name 3.125 %
_LONGEST = 80  # characters of an ink with its amount
_GAP = r"[\s_:@=(-]{0,4}+"
_NUMBER = r"(?<![\d.])\d{1,4}(?:[.,]\d+)?"
_PERCENT = r"[ _]?(?:(?:wt ?)?[%％]|pct|pc|percent)"
_REPEAT = r"(?:[\s_#(-]+(?:(?:rep|no|nr)\.? ?)?(?:\d\d?|[a-z])\)?"
_REPEAT += r"|\s+(?:tint|dilution|drawdown|letdown|(?:in|on(?! black)) \w+(?: \w+)?))?"
_UNDILUTED = r"solid|masstone|mass tone|full(?: strength|tone)?|pure|neat|undiluted|vollton|原墨"
_BARE = Terms("white bare blank unprinted coated uncoated gloss matt matte plain only no ink the reference")


def spelling_key(ink: str) -> str:
    """The same for the ways in which one name gets typed."""
    return " ".join(unicodedata.normalize("NFKC", ink).casefold().rstrip(".").split())


def is_as_named(percent: float, named: float) -> bool:
    return abs(percent - named) <= _NAME_ROUNDING * named


def is_nothing(ink: str) -> bool:
    """Whether a cell that should name an ink says that there is none."""
    words = [word for word in words_of(ink) if word not in _BARE]
    return "".join(words_of(ink)) in ("noink", "na") or (
        bool(words) and all(word in SUBSTRATES for word in words)
    )


def recipe_in(text: str, ink: str = "") -> Recipe | None:
    """Percent by ink, if the text states its amounts with their unit. `ink` is for a text like "8%".

    >>> recipe_in("PMS 185_12,5%"), recipe_in("30% Yellow + 8% Rubine"), recipe_in("Blue 5 g, Extender 15 g")
    ({'PMS 185': 12.5}, {'Yellow': 30.0, 'Rubine': 8.0}, {'Blue': 25.0})
    """
    if len(text) > 500 or not re.search(r"\d", text):
        return None
    text = without_kinds(text) if re.search("(?i)m[0-3]|s[cp][ie]", text) and "%" in text[:-2] else text
    joints = r"[+;&|]|,\s|\s/\s|\sand\s|(?<=[%％]) ?[/,]"
    if text.count("%") > 1 and not re.search(joints, text):
        joints = r"\s(?=\d[\d.,]{0,9} ?%)" if re.match(r"[\d.,]+ ?%", text) else r"(?<=%)[\s_]+"
    terms = [
        _term(part.strip(), ink) if len(part) <= _LONGEST else None for part in re.split(joints, text.strip())
    ]
    known = [term for term in terms if term]
    units = {unit for _, _, unit in known}
    if len(known) < len(terms) or len(units) != 1:
        return None
    inks = {
        name: amount for name, amount, _ in known if not (is_extender(name) or PERHAPS_EXTENDER.spell(name))
    }
    whole = UNITS[units.pop()].whole or sum(amount for _, amount, _ in known) * (len(inks) < len(known))
    if not whole or len({name for name, _, _ in known}) < len(known):
        return None
    return {
        name: round(amount * (100 / whole), 10)
        for name, amount in inks.items()
        if amount and not is_nothing(name)
    }


def _term(text: str, ink: str) -> tuple[str, float, str] | None:
    for pattern in (
        rf"(?P<ink>.*?){_GAP}(?P<amount>{_NUMBER})(?P<unit>{_PERCENT})\)?{_REPEAT}",
        rf"(?P<amount>{_NUMBER})(?P<unit>{_PERCENT})[\s_-]*(?:of )?(?P<ink>[^%]+)",
        rf"(?P<ink>.+?)(?=[\s:=]){_GAP}(?P<amount>{_NUMBER}) ?(?P<unit>[a-z]+)",
    ):
        if (found := re.fullmatch(pattern, text, re.IGNORECASE)) and (
            unit := unit_named(found["unit"].strip("_"))
        ):
            name = re.sub(r"(?i)^(tint|ladder)[\s_]+|[\s_]+(at|tint|ladder)$", "", found["ink"].strip(" ,"))
            name = ink if not name or PLACEHOLDERS.make_up(name) else name
            return (name, number_or_none(found["amount"]) or 0.0, unit) if name else None
    return None


def recipes_in(names: Sequence[str], ink: str = "") -> list[Recipe | None]:
    """The recipe of each name, or None. "Rubine solid" counts where other names state some of that ink."""
    counters = [re.match(r"(\d++)[\s._)-]++(?=[^\W\d].*\d)", name) for name in names]
    numbers = [found[1] for found in counters if found]
    if len(numbers) > 2 and len(set(numbers)) == len(numbers) >= len(names) - 1:
        names = [name[found.end() :] if found else name for name, found in zip(names, counters, strict=True)]
    recipes = [recipe_in(name, ink) for name in names]
    inks = {name.casefold(): name for recipe in recipes for name in recipe or {}}
    for at, name in enumerate(names):
        if recipes[at] is None and (
            found := re.fullmatch(rf"(?i)(.*?){_GAP}(?:{_UNDILUTED})\)?", name[:_LONGEST])
        ):
            undiluted = inks.get((found[1] or ink).casefold())
            recipes[at] = {undiluted: 100.0} if undiluted else None
    # In "Rubine_12_5%" the underscore is a decimal point, or the 12 is part of the name.
    split = {key for key in inks if (found := re.fullmatch(r"(.+)[_-]\d\d?", key)) and found[1] in inks}
    return [None if any(name.casefold() in split for name in recipe or {}) else recipe for recipe in recipes]


def split_number(name: str) -> tuple[str, float | None]:
    """ "Rubine" and 25 of "Rubine 25"."""
    found = (
        re.fullmatch(rf"(.*?){_GAP}({_NUMBER})(?:{_PERCENT})?\)?", name) if len(name) <= _LONGEST else None
    )
    return (found[1], number_or_none(found[2])) if found else (name, None)


def ladders_in(names: Sequence[str], ink: str = "") -> list[Recipe | None]:
    """From names such as "Rubine 8", if the numbers of each ink can only be the steps of a ladder."""
    parts = [split_number(name) if not is_substrate(name) else ("", None) for name in names]
    parts = [(ink if not stem or PLACEHOLDERS.make_up(stem) else stem, number) for stem, number in parts]
    steps: dict[str, set[float]] = defaultdict(set)
    for stem, number in parts:
        if number:
            steps[stem].add(number)
    for stem, numbers in steps.items():
        counts_up = all(number.is_integer() for number in numbers) and max(numbers) - min(
            numbers
        ) < 1.5 * len(numbers)
        if not stem or counts_up or max(numbers) > 100 or max(numbers) < 2 * min(numbers):
            return [None] * len(names)
    return [None if number is None else {stem: number} if number else {} for stem, number in parts]


def inks_in(names: Sequence[str], amounts: Sequence[float]) -> list[str]:
    """The ink that each name starts with, where a column has the amounts. None at all if they do not say."""
    inked = [name for name, amount in zip(names, amounts, strict=True) if amount and not is_substrate(name)]
    repeat = len(set(inked)) <= len(inked) / 2 and not any("%" in name for name in inked)
    stems = []
    for name, amount in zip(names, amounts, strict=True):
        stem, number = split_number(name)
        stated = next(iter(recipe_in(name) or ()), "")
        stems.append(
            stated or (name if repeat and number != amount else stem)
            if amount and not is_substrate(name)
            else ""
        )
    counts = Counter(stem for stem, name in zip(stems, names, strict=True) if name and stem)
    agree = all(
        split_number(name)[1] == amount
        for name, amount, stem in zip(names, amounts, stems, strict=True)
        if stem
    )
    sound = all(re.search(r"\w", stem) and not PLACEHOLDERS.make_up(stem) for stem in counts)
    return (
        stems
        if inked
        and sound
        and counts.total() == len(inked)
        and (agree or (len(counts) <= len(inked) / 2 and _are_inks(counts)))
        else []
    )


def _are_inks(stems: Collection[str]) -> bool:
    """One word before every number, as in "S1" and "S2", may be anything."""
    return len(stems) > 1 or any(map(COLOURS.found_in, stems))
