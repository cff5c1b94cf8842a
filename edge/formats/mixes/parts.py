"""A column of amounts, and what its heading makes of it."""

import re
from dataclasses import dataclass

from edge.formats.syntax.cells import clean_name
from edge.formats.words.headings import (
    ADDITIVES,
    AMOUNTS,
    BATCHES,
    COLOURS,
    INKS,
    PERHAPS_EXTENDER,
    TOTALS,
    is_extender,
    is_property,
    names_a_carrier,
)
from edge.formats.words.terms import Terms, words_of
from edge.formats.words.units import split_unit

_LINKS = Terms(
    "of de der des di name names by in no nr a b c d e f first second third fourth st nd rd th 名 称"
)
_WEIGHTS = Terms("weight wt mass gewicht poids peso")
_SIZES = Terms("""
    outof madeupto makeupto madeto toppedupto topupto filledto fillto dilutedto sampleweight samplemass wholemix
    cansize bucketsize bucketweight
""")


@dataclass
class Part:
    """A column of amounts."""

    index: int
    role: str  # "ink", "extender", "additive", "total", "batch" (size or number), or "amount" of an ink named elsewhere
    name: str
    unit: str = ""
    is_unit_sure: bool = True
    whole: float | None = None  # of which these are the parts, if the heading says
    names: int | None = None  # the column that names the ink of an "amount"
    is_given: bool = False  # by the user, so that no guess may change it


def role_by_name(name: str) -> str:
    """ "extender", "additive" or "ink"."""
    if is_extender(name):
        return "extender"
    return "additive" if ADDITIVES.found_in(name) and says_only(name, ADDITIVES, AMOUNTS) else "ink"


def part_of(index: int, heading: str) -> Part | None:
    """What the heading alone makes of a column of numbers. None if it holds no amounts."""
    name = clean_name(heading)
    if name.startswith("'"):
        return Part(index, "ink", name[1:].strip() or name, is_given=True)
    bare, unit, is_sure, whole = split_unit(re.sub(r"(?i)(?<=%) in (extender|base|medium|mix)$", "", name))
    words = [word for word in words_of(bare) if not word.isdigit()]
    coloured = COLOURS.found_in(bare)
    sized = bool(unit) or AMOUNTS.found_in(bare)
    ink = _without_amount_word(bare)
    if ink != bare and (
        coloured or is_extender(ink) or (PERHAPS_EXTENDER.spell(ink) and not is_extender(bare))
    ):
        bare, unit = ink, unit or "parts" * _WEIGHTS.found_in(bare)
    if _SIZES.spell(bare) or (words == ["charge"] and unit not in ("", "percent")):
        role = "total"
    elif TOTALS.found_in(bare) and not coloured and not is_property(_without(bare, BATCHES)):
        # "Total ink" leaves the extender out, and so is not the size of the mix.
        role = "" if INKS.found_in(bare) and not is_extender(bare) else "total"
    elif sized and BATCHES.found_in(bare) and says_only(bare, BATCHES, AMOUNTS) and unit != "percent":
        role = "total"
    elif BATCHES.make_up(bare) and not unit and words != ["lot"]:
        role = "batch"
    elif is_extender(bare):
        role = "extender"
    elif (not words and unit) or (
        sized and words and says_only(bare, AMOUNTS, INKS) and not PERHAPS_EXTENDER.spell(bare)
    ):
        role = "amount"
    elif ADDITIVES.found_in(ink) and says_only(ink, ADDITIVES):
        role, bare = "additive", ink
    elif is_property(name) and not names_a_carrier(bare) and not (unit and not is_property(bare)):
        role = ""
    else:
        role = role_by_name(bare)
    return Part(index, role, bare or name, unit, is_sure, whole) if role else None


def _without_amount_word(name: str) -> str:
    """ "Rubine" of "Weight of Rubine". The "Concentrate" or "Tint" in a name may be the maker's."""
    words = r"(?:weight|wt\.?|mass|amount|quantity|qty|menge|gewicht|anteil|poids|peso)"
    return re.sub(rf"(?i)^{words}[ _](?:of |de )?(?!tone)|[ _,]{{1,2}}{words}$", "", name)


def _without(text: str, terms: Terms) -> str:
    return " ".join(word for word in words_of(text) if word not in terms)


def says_only(text: str, *vocabularies: Terms) -> bool:
    words = [word for word in words_of(text) if not word.isdigit() and word not in _LINKS]
    return bool(words) and all(any(word in terms for terms in vocabularies) for word in words)


def heads_amounts(heading: str) -> bool:
    part = part_of(0, heading)
    return bool(part and part.role == "amount")


def given_part(index: int, heading: str, given: str) -> Part | None:
    role, _, name = given.partition(":")
    if role not in ("ink", "extender", "additive", "total", "amount"):
        return None
    bare, unit, is_sure, whole = split_unit(clean_name(heading).removeprefix("'"))
    name = clean_name(name) or (bare if is_sure else "") or clean_name(heading) or f"column {index + 1}"
    return Part(index, role, name, unit * is_sure, True, whole, is_given=True)
