"""From a table's amounts to percent by mass."""

from typing import NamedTuple

from edge.errors import InkmatchError
from edge.formats.mapping import ROW_SUM
from edge.formats.mixes.names import Recipe, is_as_named, recipe_in, split_number
from edge.formats.mixes.weighings import Weighing, Weighings, is_same
from edge.formats.syntax.cells import shown
from edge.formats.words.units import UNITS
from edge.wording import files as wording

# Our choices.
_ROUNDING = 0.11  # percent, by which thirds and the like, rounded to one decimal, may pass 100
_WEIGHING_ERROR = 0.02  # of a mix, by which its parts may differ from its stated total
_NEAR_PERCENT = (75, 125)  # a lone row that comes to this much is likelier a slip than a weight
_LARGE_BATCH = 200  # beside which amounts up to 100 could be weights or percent
_FEWEST_STEPS = 4  # from which amounts that are all under 1 % are odd even under a percent sign
_USUAL_BATCHES = (16, 100, 1000)  # parts in a formula guide, and grams in a formula book
_SAY_TOTAL = (
    "Give it with --mix-total N, or with --mix-total sum if each row lists all that is in its mix, "
    'or name the extender with --column "HEADING=extender".'
)


class Stated(NamedTuple):
    """What the table or its user says about the amounts."""

    unit: str = ""  # of the inks
    size: float | None = None  # of every mix, in that unit
    total: str = ""  # the heading of a column of sizes
    total_unit: str = ""
    batch: float = 0.0  # a size in a title, where the inks have no unit


def in_percent(found: Weighings, stated: Stated) -> list[Recipe]:
    prints = [row for row in found.rows if found.share(row, "ink")]
    if not prints:
        return [{} for _ in found.rows]
    unit = stated.unit
    if not unit and stated.batch and _as_weights(found, prints, stated.batch) > len(prints) / 2:
        stated = stated._replace(size=stated.batch)
    elif not unit and stated.size is None and _are_percent(found, prints, stated):
        unit = "percent"
    are_shares = unit and UNITS[unit].whole
    recipes = _from_shares(found, unit) if are_shares else _from_weights(found, prints, stated)
    if unit == "percent":
        _question_percent(found, prints, stated)
    for row, recipe in zip(found.rows, recipes, strict=True):
        for ink, percent in (recipe_in(row.name) or {} if "%" in row.name else {}).items():
            if ink in recipe and not is_as_named(recipe[ink], percent):
                found.warnings.append(wording.name_disagrees(row.name, ink, recipe[ink]))
                return recipes
    return recipes


def _question_percent(found: Weighings, prints: list[Weighing], stated: Stated) -> None:
    largest = max(found.share(row, "ink", "extender") for row in prints)
    if largest <= 1 + _ROUNDING / 100 and (not stated.unit or len(prints) >= _FEWEST_STEPS):
        found.warnings.append(wording.like_fractions(max(max(found.inks(row).values()) for row in prints)))
    elif not stated.unit and largest <= stated.batch != 100 and "extender" not in found.roles.values():
        named = sum(is_as_named(found.share(row, "ink"), split_number(row.name)[1] or 0) for row in prints)
        found.warnings += [wording.perhaps_of_batch(stated.batch)] * (named <= len(prints) / 2)


def _as_weights(found: Weighings, prints: list[Weighing], size: float = 0.0) -> int:
    """How many have names, such as "Rubine 25", that fit their amounts as weights."""
    shares = ((100 * found.share(row, "ink") / (size or row.total), row.name) for row in prints)
    return sum(is_as_named(percent, split_number(name)[1] or 0) for percent, name in shares)


def _are_percent(found: Weighings, prints: list[Weighing], stated: Stated) -> bool:
    """For a table whose inks have no unit."""
    if extended := [row for row in prints if found.share(row, "extender")]:
        return _come_to_100(found, extended)
    totalled = [row for row in prints if row.total]
    if all(is_same(row.total, found.share(row, "ink"), _WEIGHING_ERROR) for row in totalled):
        sums = [found.share(row, "ink") for row in prints]
        are_whole = bool(totalled) or all(is_same(one, sums[0]) for one in sums)
        too_large = len(sums) > 1 and min(sums) > 100 + _ROUNDING
        return not ((are_whole and too_large) or (totalled and stated.total_unit))
    if all(is_same(row.total, 100) for row in totalled):
        return True
    if (
        sum(found.share(row, "ink") > row.total * (1 + _WEIGHING_ERROR) for row in totalled)
        > len(totalled) / 4
    ):
        found.warnings += [wording.total_not_used(stated.total)] * (not stated.total_unit)
        return True
    return _are_percent_of_batch(found, totalled, stated.total)


def _come_to_100(found: Weighings, rows: list[Weighing]) -> bool:
    """Whether most do, so that any other is a slip."""
    wholes = [found.share(row, "ink", "extender") for row in rows]
    pairs = list(zip(wholes, rows, strict=True))
    at_100 = sum(
        is_same(whole, 100) or is_same(whole + found.share(row, "additive"), 100) for whole, row in pairs
    )
    if at_100 < len(rows) and all(is_same(whole, row.total) for whole, row in pairs):
        return False
    return at_100 >= len(rows) / 2 or (len(rows) == 1 and _NEAR_PERCENT[0] <= wholes[0] <= _NEAR_PERCENT[1])


def _are_percent_of_batch(found: Weighings, rows: list[Weighing], heading: str) -> bool:
    """Amounts beside the size of their batch are weights, unless their names or their sizes speak against it."""
    if _as_weights(found, rows) > len(rows) / 2:
        return False
    named = sum(is_as_named(found.share(row, "ink"), split_number(row.name)[1] or 0) for row in rows)
    by_names = named > max(1, len(rows) / 2)
    by_sizes = all(row.total >= _LARGE_BATCH and found.share(row, "ink") <= 100 for row in rows)
    if by_names != by_sizes:
        raise InkmatchError(
            f"its amounts have no unit, so they could be percent, or weights out of {shown(heading)}. "
            "Say which with --amounts percent or --amounts grams."
        )
    return by_names


def _from_shares(found: Weighings, unit: str) -> list[Recipe]:
    factor = 100 / UNITS[unit].whole
    whole = f"{UNITS[unit].whole:g}"
    found.notes.append(wording.amounts_in_percent() if factor == 1 else wording.amounts_of_total(unit, whole))
    for row in found.rows:
        inks, extender = found.share(row, "ink") * factor, found.share(row, "extender") * factor
        if inks > 100 + _ROUNDING:
            raise InkmatchError(
                f"{row.row.where}: the inks total {inks:g} %, more than 100. Give percent by mass, name their unit "
                'with --amounts, or leave out what is no ink with --column "HEADING=ignore".'
            )
        with_additives = inks + extender + found.share(row, "additive") * factor
        if extender and not (is_same(inks + extender, 100) or is_same(with_additives, 100)):
            name = next(name for name in row.amounts if found.roles[name] == "extender")
            raise InkmatchError(
                f"{row.row.where}: inks and extender total {inks + extender:g} %, not 100. Correct the row, name the "
                f"amounts' unit with --amounts or, if {shown(name)} is an ink, put an apostrophe before its heading."
            )
    return [_scaled(found.inks(row), factor) for row in found.rows]


def _scaled(inks: Recipe, factor: float) -> Recipe:
    return inks if factor == 1 else {ink: round(amount * factor, 10) for ink, amount in inks.items()}


def _from_weights(found: Weighings, prints: list[Weighing], stated: Stated) -> list[Recipe]:
    unit = stated.unit or stated.total_unit or "parts"
    has_extender = any(found.share(row, "extender") for row in prints)
    has_totals = stated.size is None and any(row.total for row in prints)
    if stated.size is None and not (has_extender or has_totals or _are_of_one_size(found, prints)):
        raise InkmatchError(
            f"its amounts are {unit}, but no extender or total column gives the size of each mix. {_SAY_TOTAL}"
        )
    recipes = []
    for row in found.rows:
        inks = found.inks(row)
        if inks and has_totals and not (row.total or found.share(row, "extender")):
            raise InkmatchError(f"{row.row.where}: {shown(stated.total)} is empty. Fill it in.")
        size = row.total if has_totals else stated.size or 0.0
        recipes.append(_scaled(inks, 100 / _size_of(found, row, size)) if inks else {})
    if stated.size != ROW_SUM:
        _check_diluted(found, recipes, has_extender)
    whole = ""
    if not has_extender and (has_totals or stated.size):
        whole = shown(stated.total) if has_totals else f"{stated.size:g}"
    found.notes.append(wording.amounts_of_total(unit, whole))
    if not (stated.unit or stated.total_unit) and stated.size is None:
        found.warnings.append(wording.unit_not_stated(whole))
    if unit == "volumes":
        found.warnings.append(wording.amounts_by_volume())
    return recipes


def _listed(found: Weighings, row: Weighing) -> float:
    return found.share(row, "ink", "extender", "additive")


def _are_of_one_size(found: Weighings, prints: list[Weighing]) -> bool:
    """Mixtures that all come to the same weight list all that is in them."""
    sums = [_listed(found, row) for row in prints]
    is_no_accident = len(sums) > 1 or any(is_same(sums[0], usual) for usual in _USUAL_BATCHES)
    mixed = any(len(row.amounts) > 1 for row in prints)
    return mixed and is_no_accident and all(is_same(one, sums[0]) for one in sums)


def _size_of(found: Weighings, row: Weighing, stated: float) -> float:
    listed, is_complete = _listed(found, row), found.share(row, "extender") > 0
    if stated and (listed > stated or is_complete) and not is_same(listed, stated, _WEIGHING_ERROR):
        raise InkmatchError(
            f"{row.row.where}: the amounts come to {listed:g}, but the mix is {stated:g}. Correct it."
        )
    return listed if is_complete else max(listed, stated)


def _check_diluted(found: Weighings, recipes: list[Recipe], has_extender: bool) -> None:
    """Several weights of one ink that all come to 100 % are a ladder whose extender the table leaves out."""
    undiluted: dict[str, set[float]] = {}
    for row, recipe in zip(found.rows, recipes, strict=True):
        for ink in (ink for ink, percent in recipe.items() if percent > 100 - _ROUNDING):
            weights = undiluted.setdefault(ink, set())
            weights.add(float(f"{row.amounts[ink]:.1g}"))
            if len(weights) > 1 + has_extender:
                raise InkmatchError(
                    f"{row.row.where}: several weights of {shown(ink)} stand without any extender, "
                    f"so the size of each mix is unknown. {_SAY_TOTAL}"
                )
