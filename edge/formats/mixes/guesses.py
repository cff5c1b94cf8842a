"""What the amounts themselves show: an extender under a name that we do not know, or a figure that is no ink."""

from collections import Counter

from edge.formats.mixes.names import is_as_named, recipe_in, split_number
from edge.formats.mixes.weighings import Weighing, Weighings, is_same
from edge.formats.words.headings import COLOURS, PERHAPS_EXTENDER, is_substrate, names_a_carrier
from edge.wording import files as wording

# Our choices.
_FEWEST_PRINTS = 4  # from which a column that is never empty stands out
_USUAL = 0.6  # the share of the prints that have extender, as undiluted ones have none
_LEAST_STRONGEST = 10  # percent of ink in the strongest mix; under it, a "Batch" is a lot number
_MOST_UNSURE = 5  # such columns; more are a formula book's inks


def take_sizes(found: Weighings, unit: str) -> str:
    """The column, if any, whose heading leaves open that it is the size of each mix. "Batch" may be a lot number."""
    candidates = [name for name, role in found.roles.items() if role == "batch" or _is_unsure(found, name)]
    prints = _prints(found) if candidates else []
    if not prints or unit == "percent" or "extender" in found.roles.values():
        return ""
    for name in candidates[:_MOST_UNSURE]:
        if not all(name in row.amounts and len(row.amounts) > 1 for row in prints):
            continue
        shares = [
            100 * sum(amount for ink, amount in found.inks(row).items() if ink != name) / row.amounts[name]
            for row in prints
        ]
        as_named = len(prints) >= _FEWEST_PRINTS and all(
            is_as_named(share, split_number(row.name)[1] or 0)
            for share, row in zip(shares, prints, strict=True)
        )
        is_likely = found.roles[name] == "batch" and _LEAST_STRONGEST <= max(shares) <= 100
        if as_named or (is_likely and unit):
            found.roles[name] = "total"
            for row in prints:
                row.total = row.amounts[name]
            return name
        if is_likely and not any(
            split_number(row.name)[1] == sum(found.inks(row).values()) for row in prints
        ):
            found.warnings.append(wording.perhaps_a_total(name))
    return ""


def settle_roles(found: Weighings, unit: str, is_sized: bool) -> None:
    """Changes the role of those "inks" whose names say nothing. `unit` is that of the inks, if it is stated."""
    is_weighed = unit not in ("", "percent")
    if unit != "percent" and not is_sized:
        _take_bulk_additive(found, is_weighed)
    if not (unsure := [name for name in found.roles if _is_unsure(found, name)]):
        return
    prints = _prints(found)
    counts = Counter(name for row in prints for name in row.amounts)
    usual = [name for name in unsure if counts[name] >= max(_FEWEST_PRINTS, _USUAL * len(prints))]
    usual = usual if len(usual) <= _MOST_UNSURE else []
    constant = [name for name in usual if counts[name] == len(prints)]
    in_ladders = bool(usual) and _are_ladders(found, prints, usual)
    for name in filter(PERHAPS_EXTENDER.spell, unsure):
        rows = [row for row in found.rows if name in row.amounts]
        is_bulk = in_ladders and name in usual and unit != "percent" and _is_bulk(rows, name)
        if (
            is_bulk
            or (is_weighed and counts[name] > len(prints) / 2)
            or _fills_up(found, rows, name, constant, unit)
        ):
            found.roles[name] = "extender"
    for name in [name for name in usual if found.roles[name] == "ink"]:
        rows = [row for row in prints if name in row.amounts]
        may_fill = in_ladders and "extender" not in found.roles.values()
        is_figure = name in constant and found.parts[name].role == "ink" and _lacks_their_unit(found, name)
        tops_up = unit != "percent" and not is_sized and _tops_up(found, rows, name)
        tops_up = tops_up or (is_weighed and not is_sized and names_a_carrier(name) and _is_bulk(rows, name))
        if may_fill and (tops_up or _fills_up(found, rows, name, constant, unit) or _names_agree(rows, name)):
            found.roles[name] = "extender"
        elif is_figure and in_ladders:
            found.roles[name] = "ignore"
        elif name not in constant or name.isdigit() or not _stands_out(found, prints):
            continue
        found.warnings.append(wording.column_guessed(name, found.roles[name]))


def _lacks_their_unit(found: Weighings, name: str) -> bool:
    unit = found.parts[name].unit
    return not unit or not any(part.unit == unit for other, part in found.parts.items() if other != name)


def _take_bulk_additive(found: Weighings, is_weighed: bool) -> None:
    """Some shops call their extender "reducer". No drier or wax is the larger part of most mixes."""
    additives = [name for name, role in found.roles.items() if role == "additive"]
    if additives and "extender" not in found.roles.values():
        prints = _prints(found)
        for name in additives:
            rows = [row for row in prints if name in row.amounts]
            if _is_bulk(prints, name) and (is_weighed or _tops_up(found, rows, name)):
                found.roles[name] = "extender"
                found.warnings.append(wording.column_guessed(name, "extender"))


def _tops_up(found: Weighings, rows: list[Weighing], name: str) -> bool:
    """Whether this is the bulk of the mixes, and brings them to a few sizes. A total would itself have few."""
    sizes = {f"{found.share(row, 'ink', 'additive'):.3g}" for row in rows}
    own = {f"{row.amounts[name]:.3g}" for row in rows}
    return _is_bulk(rows, name) and len(sizes) <= len(own) / 2


def question_constant_inks(found: Weighings) -> None:
    """A heading such as "Yellow index" names a colour. A white that fills each step of the ladders is an ink."""
    inked = [row for row in found.rows if row.amounts]
    for name in [name for name in (found.inks(inked[-1]) if inked else ()) if not found.parts[name].is_given][
        :_MOST_UNSURE
    ]:
        is_constant = len(inked) >= _FEWEST_PRINTS and all(name in row.amounts for row in inked)
        in_ladders = is_constant and COLOURS.found_in(name) and _are_ladders(found, inked, [name])
        if in_ladders and not _fills_up(found, inked, name, [], ""):
            found.warnings.append(wording.column_guessed(name, "ink"))


def _prints(found: Weighings) -> list[Weighing]:
    return [row for row in found.rows if not is_substrate(row.name) and found.share(row, "ink")]


def _is_unsure(found: Weighings, name: str) -> bool:
    part = found.parts[name]
    return (
        found.roles[name] == "ink"
        and not (part.is_given and part.role == "ink")
        and not COLOURS.found_in(name)
    )


def _are_ladders(found: Weighings, prints: list[Weighing], usual: list[str]) -> bool:
    """Whether, without these columns, the prints are steps of single inks: by their amounts, or by their names."""
    rest = [[ink for ink in found.inks(row) if ink not in usual] for row in prints]
    if not any(rest):
        named = [recipe_in(row.name) or {} for row in prints]
        inks = {ink for recipe in named for ink in recipe}
        return all(named) and inks.isdisjoint(usual) and len(inks) > len(usual)
    steps = Counter(inks[0] for inks in rest if len(inks) == 1)
    ladders = [ink for ink, count in steps.items() if count > 1]
    is_listed = any(
        found.parts[ink].role == "amount" and found.parts[ink] not in map(found.parts.get, usual)
        for ink in ladders
    )
    return steps.total() > len(prints) / 2 and (len(ladders) > 1 or is_listed)


def _stands_out(found: Weighings, prints: list[Weighing]) -> bool:
    """Among inks named by colour, in a table that has its paper. A job's trials all have the same inks anyway."""
    return len(prints) < len(found.rows) and any(map(COLOURS.found_in, found.roles))


def _is_bulk(rows: list[Weighing], name: str) -> bool:
    return sum(row.amounts.get(name) == max(row.amounts.values()) for row in rows) > len(rows) / 2


def _fills_up(found: Weighings, rows: list[Weighing], name: str, constant: list[str], unit: str) -> bool:
    """Whether the rows all come to 100, to their total, or to one size, if need be without the other figures."""
    figures = [other for other in constant if other != name and found.roles[other] == "ink"]
    sums = [found.share(row, "ink", "extender", "additive") for row in rows]
    without = [
        whole - sum(row.amounts.get(other, 0) for other in figures)
        for whole, row in zip(sums, rows, strict=True)
    ]
    for wholes in (sums, without):
        sizes = [[100.0] * len(rows), [row.total for row in rows]]
        if unit != "percent" and len(rows) >= _FEWEST_PRINTS:
            sizes.append(wholes[:1] * len(rows))
        if rows and any(all(map(is_same, wholes, size)) for size in sizes):
            return True
    return False


def _names_agree(rows: list[Weighing], extender: str) -> bool:
    """Whether names such as "Rubine 25" give the ink's share of itself and this."""

    def agrees(row: Weighing) -> bool:
        number, rest = split_number(row.name)[1] or 0.0, row.amounts[extender]
        inks = (amount for name, amount in row.amounts.items() if name != extender)
        return any(is_as_named(100 * amount / (amount + rest), number) for amount in inks)

    return all(map(agrees, rows))
