"""The units of ink amounts, as headings, titles and cells give them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from edge.formats.syntax.cells import number_or_none
from edge.formats.words.headings import AMOUNTS, BATCHES, PROPERTIES, TOTALS
from edge.formats.words.terms import Terms, words_of


class Unit(NamedTuple):
    spellings: str
    grams: float = 0.0  # of a mass
    whole: float = 0.0  # of a share


UNITS = {
    "percent": Unit("% pct pc prozent percentage wt% %wt w% %w/w w/w% mass% gew% m% g/100g", whole=100),
    "fractions": Unit("fraction frac", whole=1),
    "permille": Unit("‰ g/kg g/1000g", whole=1000),
    "grams": Unit(
        "g gr gm gms grs gram gramm gramme grammes gramos grammi gramas г гр 克 グラム 그램", grams=1
    ),
    "kilograms": Unit("kg kgs kilo kilos kilogram kilogramm кг 千克 公斤", grams=1000),
    "decagrams": Unit("dag dkg", grams=10),
    "milligrams": Unit("mg", grams=0.001),
    "pounds": Unit("lb lbs pound", grams=453.59237),  # avoirdupois, by definition
    "ounces": Unit("oz ozs ounce", grams=453.59237 / 16),
    "parts": Unit(
        "part pt pts pbw teile teil tl gewichtsteile partes parti parties delen części части 份 部"
    ),
    "volumes": Unit("millilitres ml cc milliliters floz drops"),
}
_BY_SPELLING = {word: name for name, unit in UNITS.items() for word in (name, *unit.spellings.split())}
_OF_AMOUNTS = Terms(
    "unit units all values recipe recipes formula formulas ink inks einheit unite unidad 单位 単位 단위"
)
_PERCENT_BY_MASS = r"[a-zA-Z]{1,4}[ .-]{0,2}%|% ?[a-z/]{2,3}|% ?by (?:weight|mass)"
_PREPOSITION = r"(?:(?:in|en|em|by|as)\s+)?"


def unit_named(text: str) -> str:
    """The key in UNITS, or ""."""
    if len(text) > 40:
        return ""
    plain = re.sub(
        r"^(in|en|em|as) | by (weight|mass)$", "", unicodedata.normalize("NFKC", text).casefold().strip()
    )
    return _BY_SPELLING.get(re.sub(r"[\s.\-]", "", plain), "")


class Heading(NamedTuple):
    bare: str
    unit: str = ""
    is_sure: bool = True  # not so for "Yellow G" or "Yellow 50%", which may be names
    whole: float | None = None  # as in "parts of 16"


@lru_cache(maxsize=256)
def split_unit(heading: str) -> Heading:
    """The heading without its unit.

    >>> [split_unit(text)[:2] for text in ("Rubine (g)", "% 1", "Rhodamine 6G")]
    [('Rubine', 'grams'), ('1', 'percent'), ('Rhodamine 6G', '')]
    """
    text = heading.strip()
    if len(text) > 80:
        return Heading(text)
    whole = None
    if of := re.search(
        r"(?i)(?<=[a-z])(?:\s+(?:of|per|in|von)\s+|\s*/\s*)(\d+)\s*[a-z]{0,2}(?=[)\]]?$)", text
    ):
        shorter = split_unit(text[: of.start()] + text[of.end() :])
        if shorter.unit and not UNITS[shorter.unit].whole:
            return shorter._replace(whole=float(of[1]))
    if unit := unit_named(text):
        return Heading("", unit, is_sure=len(text) > 2 or not text.isupper())
    for pattern in (
        r"(?P<before>.*?)[(\[（【]\s*(?P<unit>[^()\[\]（）]{1,20})[)\]）】](?P<after>\s*\d*)",
        rf"(?P<before>.+?)[\s_,:/-]{{1,4}}+{_PREPOSITION}(?P<unit>{_PERCENT_BY_MASS})(?P<after>)",
        rf"(?P<before>.+?)[\s_,:/-]{{1,4}}+{_PREPOSITION}(?P<unit>[^\s_,:]+)(?P<after>)",
        r"(?P<before>.+)/(?P<unit>[^\s/]+)(?P<after>)",
        r"(?P<before>.+?)(?P<unit>[%％‰克份])(?P<after>\s*\d*)",
        r"(?P<before>)(?P<unit>[%％]|[a-zA-Z]+(?=[\s_\d]))[\s_]*(?:(?:of|de)\s+)?(?P<after>.+)",
    ):
        if (found := re.fullmatch(pattern, text)) and (unit := unit_named(found["unit"])):
            bare = f"{found['before'].strip()} {found['after'].strip()}".strip()
            numbered = unit == "percent" and found["before"][-1:].isdigit() and text[-1] in "%％"
            lettered = len(found["unit"]) <= 2 and found["unit"].isalpha() and not found["unit"].islower()
            leading = not found["before"] and found["unit"].isalpha() and unit != "grams"
            return Heading(
                bare, unit, not (numbered or leading or (lettered and found["unit"].isascii())), whole
            )
    return Heading(text)


def amount_in(cell: str) -> tuple[float, str] | None:
    """A cell's number and its unit, if it has one. Formula books write parts and ounces with fractions.

    >>> amount_in("15 1/2 pts"), amount_in("1 lb 4 oz"), amount_in("12,5 %")
    ((15.5, 'parts'), (1.25, 'pounds'), (12.5, 'percent'))
    """
    if (value := number_or_none(cell)) is not None:
        return value, "percent" * ("%" in cell or "％" in cell)
    spaced = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", cell[:60])
    text = unicodedata.normalize("NFKC", spaced).replace("\u2044", "/").strip()
    if both := re.fullmatch(r"(?i)(\d+) ?lbs?\.? ?(\d+(?:\.\d+)?) ?oz\.?", text):
        return int(both[1]) + float(both[2]) / 16, "pounds"
    found = re.fullmatch(r"(?:(?:(\d{1,6})[ -])?(\d\d?)/(2|4|8|16|32|64)|([\d.,]+))\s*(\D*)", text)
    if not found or (found[5] and not unit_named(found[5])):
        return None
    value = number_or_none(found[4]) if found[4] else int(found[1] or 0) + int(found[2]) / int(found[3])
    return None if value is None else (value, unit_named(found[5]))


def unit_in_title(text: str) -> str:
    """The unit of the amounts. "Paper 80 lb" and "Film in g/m2" state none."""
    if unit := unit_named(text.strip("()[] ")):
        return unit if unit != "percent" and len(text) > 1 else ""
    for clause in re.split(r"[;,.]\s", text[:300]):
        words = words_of(clause)
        about_amounts = any(word in AMOUNTS or word in _OF_AMOUNTS or word == "weighed" for word in words)
        if any(word in PROPERTIES for word in words if word not in ("batch", "note", "sheet", "no", "de")):
            about_amounts = any(word in ("amounts", "weights", "quantities", "recipes") for word in words)
            if not about_amounts:
                continue
        for found in re.finditer(r"(?<![\w/])(?<!\d )([^\W\d]+(?:/\w+)?|[%‰])(?![\w/])", clause):
            unit = unit_named(found[1])
            introduced = re.search(
                r"(?i)(\b(in|en|em|are|as|by)|[:：=(\[（]|в)\s*$", clause[: found.start()][-8:]
            )
            if unit == "percent":
                if about_amounts and "values" not in words and not re.search("(?i)refle", clause):
                    return unit
            elif unit and (
                introduced or found[1].casefold() == unit or (about_amounts and found[1].islower())
            ):
                return unit
    return ""


def total_in_title(text: str) -> tuple[float, str] | None:
    """The size of every mix, as in "Batch size: 50 g", "100 g batches" or "parts of 16"."""
    text = text[:300]
    if parts := re.search(r"(?i)\bparts (?:of|in|per|out of) (\d{1,4})\b", text):
        return float(parts[1]), "parts"
    for found in re.finditer(r"(?<![\w.,])(\d+(?:[.,]\d\d?)?) ?([^\W\d]+)(?![\w/])", text):
        near = (*words_of(text[: found.start()])[-3:], *words_of(text[found.end() :])[:1])
        named = any(word in TOTALS or word in BATCHES or word in ("batches", "mixes") for word in near)
        unit = unit_named(found[2])
        if named and unit and not UNITS[unit].whole and (size := number_or_none(found[1])):
            return size, unit
    return None
