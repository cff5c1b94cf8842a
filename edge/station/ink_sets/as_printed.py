"""From the set as its samples were printed to the set as it prints today, on a given press and paper.

This only reads and applies what edge/station/shop has learnt, and loads nothing for a set that has none of it.
"""

import math
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from edge.core.arrays import Array
from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.viewing import Viewing
from edge.core.mixing.models import Adjusted, Model
from edge.core.mixing.palette import Uncertainty
from edge.errors import InkmatchError
from edge.fitting.shop.records import (
    JOBS_KEY,
    RESPONSE_SPREAD,
    CorrectionRecord,
    ShopRecord,
    is_press,
    press_key,
)
from edge.samples import Sample
from edge.station.checks import spectrum_of
from edge.station.ink_sets.parts import Part
from edge.station.ink_sets.records import SetRecord

if TYPE_CHECKING:
    from edge.fitting.shop.printing import Printing

_SHOP = Part[ShopRecord]("shop")
# Our choices. The errors are ΔE00, of the size that the two virtual presses show (docs/presses.md).
_TOLD_SPREAD = 0.02  # of a strength that was told: about what one print can show
_MOST_DELIVERIES = 20  # remembered of each ink
_DARKEST_PAPER = 0.001
_SAME_PAPER = 0.04  # of reflectance, in any band: two sheets of one paper differ by less
_UNKNOWN_PRESS, _UNKNOWN_PAPER = 3.0, 0.8
_BY_SHADE = 0.1  # for each ΔE00 between an unknown paper and the set's own
_BY_FILM = 10.0  # for each factor of e in the film


def shop_of(record: SetRecord) -> ShopRecord:
    return _SHOP.of(record) or {}


def opened_shop(record: SetRecord) -> ShopRecord:
    """As `shop_of`, but changes to it are changes to the record."""
    shop = _SHOP.of(record)
    if shop is None:
        _SHOP.put(record, shop := ShopRecord())
    return shop


def strength_in_use(record: SetRecord, ink: str) -> float:
    """The one that was told, times the drift since."""
    drift = shop_of(record).get("drift", {}).get(ink)
    return record["details"].get(ink, {}).get("strength", 1.0) * (drift["factor"] if drift else 1.0)


def note_strength(record: SetRecord, ink: str, strength: float | None, spread: float = _TOLD_SPREAD) -> None:
    """Starts a delivery, which takes the place of all that was tracked. None is the ladder's strength."""
    details, shop = record["details"].setdefault(ink, {}), opened_shop(record)
    details.pop("strength", None)
    if strength is not None:
        details["strength"] = strength
    latest = max((taught["job"] for taught in shop.get("jobs", [])), default=0)
    deliveries = shop.setdefault("deliveries", {}).setdefault(ink, [])
    deliveries.append({"strength": strength or 1.0, "spread": spread, "after": latest})
    del deliveries[:-_MOST_DELIVERIES]
    shop.setdefault("drift", {})[ink] = {"factor": 1.0, "spread": spread, "seen": 1.0}


def as_printed(
    record: SetRecord,
    model: Model,
    uncertainty: Uncertainty,
    paper: Sample | None,
    thickness: float,
    press: str | None,
) -> tuple[Model, Uncertainty]:
    shop = shop_of(record)
    if press is not None and press_key(press) not in shop.get("setups", {}):
        raise no_such_press(press, press_names(record))
    corrections = _corrections(shop, paper, press)
    if corrections:
        from edge.core.mixing.press import on_press

        model = on_press(model, printing(record, paper, thickness, press))
    else:
        if (reading := paper_under(shop, paper, press)) is not None:
            model = model.on_paper(np.array(reading))
        strengths = [strength_in_use(record, ink) for ink in record["inks"]]
        if thickness != 1 or any(strength != 1 for strength in strengths):
            model = Adjusted(model, np.array(strengths), thickness)
    drift = shop.get("drift", {})
    spreads = np.array([drift[ink]["spread"] if ink in drift else 0.0 for ink in record["inks"]])
    learnt = corrections.get(press_key(press))
    return model, uncertainty.changed(
        errors=np.hypot(uncertainty.errors, added_errors(record, paper, thickness, press)),
        strengths=np.hypot(uncertainty.strengths, spreads),
        film=learnt["film_noise"] if learnt and press else uncertainty.film,
    )


def printing(record: SetRecord, paper: Sample | None, thickness: float, press: str | None) -> "Printing":
    from edge.fitting.shop.printing import printing_of

    shop = shop_of(record)
    return printing_of(
        list(_corrections(shop, paper, press).values()),
        {ink: strength_in_use(record, ink) for ink in record["inks"]},
        _own_paper(record).tolist(),
        paper_under(shop, paper, press),
        thickness,
    )


def added_errors(record: SetRecord, paper: Sample | None, thickness: float, press: str | None) -> Array:
    """For each ink, the ΔE00 that comes of knowing this press, paper and film less well than the set's own."""
    shop = shop_of(record)
    corrections = _corrections(shop, paper, press)
    learnt = corrections.get(press_key(press))
    response = learnt["response_spread"] if learnt else RESPONSE_SPREAD
    squares = np.full(len(record["inks"]), (_BY_FILM * response * math.log(thickness)) ** 2)
    for correction in corrections.values():
        least_known = max(correction["errors"].values(), default=0.0)
        squares += np.square([correction["errors"].get(ink, least_known) for ink in record["inks"]])
    if press is not None and not learnt:
        squares += _UNKNOWN_PRESS**2
    if paper is not None and paper_key(shop, paper) not in corrections:
        labs = Viewing().lab(np.array([_own_paper(record), spectrum_of(paper)]))
        shade = float(ciede2000(labs[:1], labs[1:])[0])
        squares += min(_UNKNOWN_PAPER, shade) ** 2 + (_BY_SHADE * shade) ** 2
    return np.sqrt(squares)


def film_range(record: SetRecord, press: str | None) -> tuple[float, float]:
    """As it was said of this press, or else of the set's own."""
    from edge.core.correcting.correction import FILM_RANGE

    setups = shop_of(record).get("setups", {})
    said = (setups[key].get("film_range") for key in map(press_key, (press, None)) if key in setups)
    least, most = next(filter(None, said), FILM_RANGE)
    return least, most


def paper_key(shop: ShopRecord, paper: Sample) -> str:
    """A paper is known by its name and shade together, or by its very reading under any name."""
    setups, reading = shop.get("setups", {}), np.array(paper_reading(paper))
    for key, setup in setups.items():
        allowed = _SAME_PAPER if setup["name"] == paper.name else 1e-4
        if not is_press(key) and np.max(abs(reading - np.array(setup["paper"]))) <= allowed:
            return key
    return next(key for number in count(1) if (key := f"paper:{number}") not in setups)


def paper_reading(paper: Sample) -> list[float]:
    return [max(value, _DARKEST_PAPER) for value in spectrum_of(paper)]


def paper_under(shop: ShopRecord, paper: Sample | None, press: str | None) -> list[float] | None:
    """The paper named, or else the one that came with the press's prints. None is the set's own."""
    setup = shop.get("setups", {}).get(press_key(press))
    return paper_reading(paper) if paper is not None else setup["paper"] if setup else None


def press_names(record: SetRecord, *, deleted: bool = False) -> list[str]:
    presses = [one for key, one in shop_of(record).get("setups", {}).items() if is_press(key) and one["name"]]
    return sorted((one["name"] for one in presses if one.get("deleted", False) == deleted), key=str.casefold)


def no_such_press(name: str, names: list[str]) -> InkmatchError:
    listed = ", ".join(f'"{other}"' for other in names)
    remedy = f"There are: {listed}." if names else "Add it first, as with `inkmatch presses add`."
    return InkmatchError(f'This ink set has no press "{name}". {remedy}')


def _own_paper(record: SetRecord) -> Array:
    return np.maximum(np.mean([one["reflectance"] for one in record["substrates"]], axis=0), _DARKEST_PAPER)


def _corrections(shop: ShopRecord, paper: Sample | None, press: str | None) -> dict[str, CorrectionRecord]:
    keys = [JOBS_KEY, press_key(press), *([] if paper is None else [paper_key(shop, paper)])]
    return {key: shop["corrections"][key] for key in keys if key in shop.get("corrections", {})}
