"""What the tins on the shelf look like."""

from collections.abc import Sequence

from edge.samples import Sample
from edge.station.ink_sets.sets import InkSets
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.station.shelves.leftovers import Leftover


def colours_of(shelf: Sequence[Leftover], ink_sets: InkSets) -> list[Sample | None]:
    """Each one's print, measured or else predicted; None where its ink set or one of its inks is gone."""
    needed = {one.ink_set for one in shelf if not one.reading} & set(ink_sets.names())
    matchers = {name: Matcher(ink_sets.get(name), Conditions()) for name in needed}

    def predicted(one: Leftover) -> Sample | None:
        matcher, inks = matchers.get(one.ink_set), one.inks or {}
        known = matcher and set(inks) <= set(matcher.ink_set.inks)
        return (
            matcher.predict([Sample(one.name, inks=one.as_today(matcher.ink_set))])[0]
            if matcher and known
            else None
        )

    return [one.reading or predicted(one) for one in shelf]
