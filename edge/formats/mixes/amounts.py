"""From a table's amounts to percent by mass: what fills each mix, and how large it is."""

from collections import Counter

from edge.errors import InkmatchError
from edge.formats.mapping import ROW_SUM
from edge.formats.mixes.names import Recipe, is_substrate, recipe_in, split_number
from edge.formats.mixes.weighings import Weighing, Weighings
from edge.formats.syntax.cells import shown
from edge.formats.words.headings import COLOURS, PERHAPS_EXTENDER
from edge.formats.words.units import UNITS
from edge.wording import files as wording

# Our choices.
_ROUNDING = 0.11  # percent, by which thirds and the like, rounded to one decimal, may pass 100
_EXTENDER_ROUNDING = 0.005  # of a mix: people round its bulk more freely
_WEIGHING_ERROR = 0.02  # of a mix, by which its parts may differ from its stated total
_NEAR_PERCENT = (75, 125)  # a lone row that comes to this much is likelier a slip than a weight
_LARGE_BATCH = 200  # beside which amounts up to 100 could be weights or percent
_FEWEST_PRINTS = 4  # from which a column that is never empty stands out
_NAME_ROUNDING = 0.06  # of an amount, by which "3%" may name 3.125 %
_USUAL_BATCHES = (16, 100, 1000)  # parts in a formula guide, and grams in a formula book
_SAY_TOTAL = "Give it with --mix-total N or, if each row lists all that is in its mix, with --mix-total sum."


def settle_roles(found: Weighings, unit: str) -> None:
    """Finds the extender under a name that we do not know, and the figures that are no inks."""
    unsure = [
        name
        for name, role in found.roles.items()
        if role == "ink"
        and not (found.parts[name].is_given and found.parts[name].role == "ink")
        and not COLOURS.found_in(name)
    ]
    counts = Counter(name for row in found.rows if not is_substrate(row.name) for name in row.amounts)
    prints = [row for row in found.rows if not is_substrate(row.name) and found.share(row, "ink")]
    dense = [name for name in unsure if counts[name] >= len(prints) >= _FEWEST_PRINTS]
    # Undiluted prints have no extender.
    usual = [
        name
        for name in unsure
        if name in dense or (counts[name] >= _FEWEST_PRINTS and counts[name] > len(prints) * 0.6)
    ]
    others = [[name for name in found.inks(row) if name not in usual] for row in prints]
    ladders = {inks[0] for inks in others if len(inks) == 1}
    is_ladder = len(ladders) > 1 or any(
        COLOURS.found_in(name) or found.parts[name].role == "amount" for name in ladders
    )
    is_ladder = is_ladder and sum(len(inks) == 1 for inks in others) > len(prints) / 2
    for name in [name for name in unsure if PERHAPS_EXTENDER.spell(name)]:
        weighed = unit not in ("", "percent") and counts[name] > len(prints) / 2
        if weighed or _fills_up(found, name, dense, counts[name] > 1 or unit != ""):
            found.roles[name] = "extender"
        elif name in usual and is_ladder and not unit:
            found.roles[name] = "extender" if _names_agree(found, name) else "ink"
    for name in [name for name in usual[:20] if found.roles[name] == "ink"]:
        has_extender = "extender" in found.roles.values()
        if (
            is_ladder
            and not has_extender
            and (_fills_up(found, name, dense, True) or _names_agree(found, name))
        ):
            role = "extender"
        elif (
            name in dense
            and is_ladder
            and found.parts[name].role == "ink"
            and not PERHAPS_EXTENDER.spell(name)
        ):
            role = "ignore" if not found.parts[name].unit else "ink"
        elif name in dense and any(COLOURS.found_in(ink) for ink in found.roles):
            role = "ink"
        else:
            continue
        found.roles[name] = role
        found.warnings.append(wording.column_guessed(name, role))


def _fills_up(found: Weighings, name: str, dense: list[str], any_size: bool) -> bool:
    """Whether the rows that have some of it all come to 100, to their total, or to one size."""
    rows = [row for row in found.rows if name in row.amounts]
    for left_out in ([], [other for other in dense if other != name]):
        sums = [
            found.share(row, "ink", "extender", "additive")
            - sum(row.amounts.get(other, 0) for other in left_out if found.roles[other] == "ink")
            for row in rows
        ]
        for sizes in ([100.0] * len(rows), [row.total for row in rows], sums[:1] * len(rows) * any_size):
            if sizes and all(map(_same, sums, sizes)):
                return True
    return False


def _names_agree(found: Weighings, extender: str) -> bool:
    """Whether names such as "Rubine 25" give the ink's share of itself and this."""
    rows = [
        (row, split_number(row.name)[1])
        for row in found.rows
        if extender in row.amounts and len(row.amounts) > 1
    ]
    return len(rows) > 1 and all(
        any(
            number and _as_named(100 * amount / (amount + row.amounts[extender]), number)
            for name, amount in row.amounts.items()
            if name != extender
        )
        for row, number in rows
    )


def _same(one: float, other: float, error: float = _EXTENDER_ROUNDING) -> bool:
    return abs(one - other) <= error * other


def _as_named(percent: float, named: float) -> bool:
    return _same(percent, named, _NAME_ROUNDING)


def in_percent(
    found: Weighings, unit: str, size: float | None, total_heading: str, is_unit_of_inks: bool
) -> list[Recipe]:
    """`unit` is empty if nothing states one. `size` is that of every mix, if something states it."""
    prints = [row for row in found.rows if found.share(row, "ink")]
    if not prints:
        return [{} for _ in found.rows]
    if size is None and not is_unit_of_inks and _are_percent(found, prints, total_heading, unit):
        largest = max(found.share(row, "ink", "extender") for row in prints)
        if largest <= 1 + _EXTENDER_ROUNDING:
            found.warnings.append(
                wording.like_fractions(max(max(found.inks(row).values()) for row in prints))
            )
        unit = "percent"
    if unit and UNITS[unit].whole:
        recipes = _from_shares(found, unit)
    else:
        recipes = _from_weights(found, prints, unit, size, total_heading)
    for row, recipe in zip(found.rows, recipes, strict=True):
        named = recipe_in(row.name) if "%" in row.name else None
        for ink, percent in (named or {}).items():
            if ink in recipe and not _as_named(recipe[ink], percent):
                found.warnings.append(wording.name_disagrees(row.name, ink, recipe[ink]))
                return recipes
    return recipes


def _are_percent(found: Weighings, prints: list[Weighing], total_heading: str, unit: str) -> bool:
    """For a table whose inks have no unit. `unit` is that of its total, if any."""
    sums = [found.share(row, "ink") for row in prints]
    extended = [row for row in prints if found.share(row, "extender")]
    if extended:
        wholes = [found.share(row, "ink", "extender") for row in extended]
        at_100 = sum(
            _same(whole, 100) or _same(whole + found.share(row, "additive"), 100)
            for whole, row in zip(wholes, extended, strict=True)
        )
        slip = (
            len(wholes) == 1 and _NEAR_PERCENT[0] <= wholes[0] <= _NEAR_PERCENT[1] and not extended[0].total
        )
        return (
            (
                at_100 >= len(extended) / 2
                and not all(
                    row.total and _same(whole, row.total) for whole, row in zip(wholes, extended, strict=True)
                )
            )
            or at_100 == len(extended)
            or slip
        )
    totalled = [(row, inks) for row, inks in zip(prints, sums, strict=True) if row.total]
    if all(_same(row.total, inks, _WEIGHING_ERROR) for row, inks in totalled):
        by_sum = (
            len(prints) > 1
            and min(sums) > 100 + _ROUNDING
            and (totalled or all(_same(one, sums[0]) for one in sums))
        )
        return not (by_sum or (totalled and unit))
    if all(_same(row.total, 100) for row, _ in totalled):
        return True
    if sum(inks > row.total * (1 + _WEIGHING_ERROR) for row, inks in totalled) > len(totalled) / 4:
        found.warnings += [wording.total_not_used(total_heading)] * (not unit)
        return True
    return _by_names(totalled, total_heading)


def _by_names(totalled: list[tuple[Weighing, float]], total_heading: str) -> bool:
    """Whether amounts beside the size of their batch are percent all the same."""
    named = [(row, inks, number) for row, inks in totalled if (number := split_number(row.name)[1])]
    as_weights = sum(_as_named(100 * inks / row.total, number) for row, inks, number in named)
    as_percent = sum(_as_named(inks, number) for _, inks, number in named)
    large = all(row.total >= _LARGE_BATCH and inks <= 100 for row, inks in totalled)
    if as_weights > len(totalled) / 2 or not (large or as_percent > max(1, len(totalled) / 2)):
        return False
    if large and as_percent > max(1, len(totalled) / 2):
        return True
    raise InkmatchError(
        f"its amounts have no unit, so they could be percent, or weights out of {shown(total_heading)}. "
        "Say which with --amounts percent or --amounts grams."
    )


def _from_shares(found: Weighings, unit: str) -> list[Recipe]:
    factor = 100 / UNITS[unit].whole
    found.notes.append(
        wording.amounts_in_percent()
        if factor == 1
        else wording.amounts_of_total(unit, f"{UNITS[unit].whole:g}")
    )
    for row in found.rows:
        inks, extender, additives = (
            found.share(row, role) * factor for role in ("ink", "extender", "additive")
        )
        if inks > 100 + _ROUNDING:
            raise InkmatchError(
                f"{row.row.where}: the inks total {inks:g} %, more than 100. Give percent by mass, name their unit "
                'with --amounts, or leave out what is no ink with --column "HEADING=ignore".'
            )
        if extender and not (_same(inks + extender, 100) or _same(inks + extender + additives, 100)):
            name = next(name for name in row.amounts if found.roles[name] == "extender")
            raise InkmatchError(
                f"{row.row.where}: inks and extender total {inks + extender:g} %, not 100. Correct the row, name the "
                f"amounts' unit with --amounts or, if {shown(name)} is an ink, put an apostrophe before its heading."
            )
    return [_scaled(found.inks(row), factor) for row in found.rows]


def _scaled(inks: Recipe, factor: float) -> Recipe:
    return inks if factor == 1 else {ink: round(amount * factor, 10) for ink, amount in inks.items()}


def _from_weights(
    found: Weighings, prints: list[Weighing], unit: str, size: float | None, total_heading: str
) -> list[Recipe]:
    has_extender = any(found.share(row, "extender") for row in prints)
    has_totals = any(row.total for row in prints) and size is None
    sums = [found.share(row, "ink", "extender", "additive") for row in prints]
    if size is None and not has_extender and not has_totals:
        mixed = any(len(row.amounts) > 1 for row in prints)
        alike = all(_same(one, sums[0]) for one in sums) and (
            len(sums) > 1 or any(_same(sums[0], usual) for usual in _USUAL_BATCHES)
        )
        if not (mixed and alike):
            raise InkmatchError(
                f"its amounts are {unit}, but no extender or total column gives the size of each mix. {_SAY_TOTAL}"
            )
    recipes = []
    for row in found.rows:
        inks, listed = found.inks(row), found.share(row, "ink", "extender", "additive")
        stated = row.total if has_totals else size or 0.0
        if inks and has_totals and not stated and not found.share(row, "extender"):
            raise InkmatchError(f"{row.row.where}: {shown(total_heading)} is empty. Fill it in.")
        extended = found.share(row, "extender") > 0
        if inks and stated and (listed > stated or extended) and not _same(listed, stated, _WEIGHING_ERROR):
            raise InkmatchError(
                f"{row.row.where}: the amounts come to {listed:g}, but the mix is {stated:g}. Correct it."
            )
        recipes.append(_scaled(inks, 100 / (listed if extended else max(listed, stated))) if inks else {})
    if size != ROW_SUM:
        _check_diluted(found, recipes)
    whole = (
        shown(total_heading)
        if has_totals and not has_extender
        else f"{size:g}"
        if size and not has_extender
        else ""
    )
    found.notes.append(wording.amounts_of_total(unit or "parts", whole))
    if not unit and size is None:
        found.warnings.append(wording.unit_not_stated(whole))
    if unit == "millilitres":
        found.warnings.append(wording.amounts_by_volume())
    return recipes


def _check_diluted(found: Weighings, recipes: list[Recipe]) -> None:
    """Several weights of one ink that all come to 100 % are a ladder whose extender the table leaves out."""
    weights: dict[str, set[float]] = {}
    for row, recipe in zip(found.rows, recipes, strict=True):
        for ink, percent in recipe.items():
            if percent > 100 - _ROUNDING:
                weights.setdefault(ink, set()).add(row.amounts[ink])
                if max(weights[ink]) >= 1.5 * min(weights[ink]) and len(weights[ink]) > 1 + (
                    "extender" in found.roles.values()
                ):
                    raise InkmatchError(
                        f"{row.row.where}: several weights of {shown(ink)} stand without any extender, "
                        f"so the size of each mix is unknown. {_SAY_TOTAL}"
                    )
