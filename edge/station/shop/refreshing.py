"""What is due once a set's samples have been changed by hand."""

from edge.fitting.shop.records import JOBS_KEY
from edge.station.ink_sets.as_printed import opened_shop, shop_of
from edge.station.ink_sets.ink_set import InkSet
from edge.station.ink_sets.sets import InkSets

_MOST_SETUPS = 5  # our choice: the last that were fitted. The others follow with their next job


def samples_changed(sets: InkSets, ink_set: InkSet) -> InkSet:
    """Presses and papers correct the set's fit, so they follow it. A set without any is not touched."""
    if shop_of(ink_set.stored).get("corrections"):
        sets.teach(ink_set.name, lambda ink_set: {}, _correct_again)
    sets.refit_when_due(ink_set.name)
    return ink_set


def _correct_again(ink_set: InkSet) -> None:
    from edge.station.shop.evidence import correct_setups

    shop = opened_shop(ink_set.stored)
    for key in [key for key in shop.get("corrections", {}) if key != JOBS_KEY][-_MOST_SETUPS:]:
        correct_setups(ink_set, shop, [key])
