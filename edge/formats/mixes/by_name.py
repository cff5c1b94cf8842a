"""Gives recipes to samples that have none but their names, in a file of any format."""

import re
from collections.abc import Sequence

from edge.errors import InkmatchError
from edge.formats.mixes.names import Recipe, ladders_in, recipes_in, spelling_key
from edge.formats.syntax.cells import shown
from edge.formats.tables.entries import Entry
from edge.formats.words.headings import is_substrate
from edge.wording import files as wording
from edge.wording.message import Message

_PAPER_NOISE = 0.98  # our choice: a row without ink is the paper if no print is lighter by more than this


def name_recipes(entries: Sequence[Entry], ink: str, *, needed: bool) -> tuple[list[Message], list[Message]]:
    """Fills in the inks, and answers with notes and warnings. `ink` is that of the whole table, if any.

    Unless the recipes are `needed`, only a plain ladder with its paper counts, and nothing is refused.
    """
    names = [entry.name for entry in entries]
    if any(entry.inks or entry.dots or entry.is_halftone for entry in entries):
        return [], []
    if not needed and not any(is_substrate(name) for name in names[:1] + names[-1:]):
        return [], []
    recipes = recipes_in(names, ink)
    bare = needed and not any(recipes)
    if bare:
        if ratios := [entry for entry in entries if re.search(r"[^\W\d][\s_]+\d+ ?[:+] ?\d+$", entry.name)]:
            raise InkmatchError(
                f"{ratios[0].where}: {shown(ratios[0].name)} gives a ratio, which shops count in different ways. "
                'Give percent, as in "Rubine 25%", or add a column for each ink.'
            )
        recipes = ladders_in(names, ink)
    unread = [
        entry
        for entry, recipe in zip(entries, recipes, strict=True)
        if recipe is None and not is_substrate(entry.name)
    ]
    excess = [
        entry for entry, recipe in zip(entries, recipes, strict=True) if sum((recipe or {}).values()) > 100.5
    ]
    if not any(recipes) or (not needed and (unread or excess or sum(map(bool, recipes)) < 2)):
        return [], []
    if excess:
        raise InkmatchError(
            f"{excess[0].where}: {shown(excess[0].name)} names more than 100 % of ink. Correct it."
        )
    _check_unread(entries, unread)
    fill_in(entries, [recipe or {} for recipe in recipes])
    first = next(entry for entry in entries if entry.inks)
    note = wording.recipes_from_names(first.name, wording.recipe_text(first.inks))
    return ([], [note]) if bare else ([note], [])


def fill_in(entries: Sequence[Entry], recipes: Sequence[Recipe]) -> None:
    """With each ink spelled as it first was."""
    spellings: dict[str, str] = {}
    for entry, recipe in zip(entries, recipes, strict=True):
        entry.inks = {
            spellings.setdefault(spelling_key(ink), ink): percent for ink, percent in recipe.items()
        }


def _check_unread(entries: Sequence[Entry], unread: Sequence[Entry]) -> None:
    """A name that says nothing can only be the paper's."""

    def mean(entry: Entry) -> float:
        return sum(entry.values) / len(entry.values) if entry.values else 0.0

    lightest = max(map(mean, entries))
    has_paper = any(is_substrate(entry.name) for entry in entries)
    for entry in unread:
        if has_paper or not lightest or mean(entry) < _PAPER_NOISE * lightest or len(unread) > 1:
            raise InkmatchError(
                f"{entry.where}: the recipes are read from the names, but {shown(entry.name)} gives none. "
                'Call it like "Rubine 8%" or "Paper", or add a column for each ink.'
            )
