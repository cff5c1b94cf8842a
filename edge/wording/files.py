"""How a file was read, and what is uncertain about it."""

import re
from collections.abc import Mapping, Sequence

from edge.wording.message import worded

_NAMED = 5  # in one sentence; the others are counted
ROLE_TITLES = {
    "name": "the sample's name",
    "ink": "an ink",
    "extender": "extender",
    "additive": "a colourless additive",
    "total": "the size of the mix",
    "ink-name": "names an ink",
    "amount": "an ink's amount",
    "tolerance": "the tolerance",
    "ignore": "not used",
    "recipe": "the recipe, in words",
    "spectrum": "the spectrum",
    "colour": "the colour",
    "dots": "halftone dots",
    "condition": "how it was measured",
}


def role_text(role: str, detail: str) -> str:
    if role == "ink" and detail:
        return f"the ink {detail}"
    return ROLE_TITLES[role] + f" ({detail})" * bool(detail)


def table_title(file: str, sheet: str) -> str:
    return file + f', sheet "{sheet}"' * bool(sheet)


def without_flags(message: str) -> str:
    """For the screens, which ask where the command line names a flag."""
    sentences = re.split(r"(?<=[^\s.]\.) (?=[A-Z`])", message)
    return " ".join(sentences[:1] + [one for one in sentences[1:] if not re.search(r"\s--[a-z]|`", one)])


def no_such_column(heading: str, known: Sequence[str]) -> str:
    return f'No table has a column "{heading}". ' + (
        f"There are: {', '.join(known[:30])}." if known else "Check the file."
    )


def targets_added(added: int, skipped: int) -> str:
    return f"Added {added:,} target{'s' * (added != 1)}." + f" Skipped {skipped:,}, kept already." * bool(
        skipped
    )


def recipe_text(inks: Mapping[str, float]) -> str:
    return " + ".join(f"{ink} {percent:.4g} %" for ink, percent in inks.items())


def hints_text(columns: Mapping[str, str], amounts: str | None, mix_total: float | None) -> str:
    said = [
        f'"{heading}" is {role_text(*role.partition(":")[::2])}'.rstrip() for heading, role in columns.items()
    ]
    said += [f"amounts are {amounts}"] * bool(amounts)
    if mix_total is not None:
        said.append(f"each mix is {mix_total:g}" if mix_total else "each mix is the sum of its row")
    return "; ".join(said)


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMED:,} more" * (len(names) > _NAMED)
    return ", ".join(f'"{name}"' for name in names[:_NAMED]) + more


@worded("amounts_in_percent")
def amounts_in_percent() -> str:
    return "Amounts are percent by mass. What is missing to 100 is extender."


@worded("amounts_of_total")
def amounts_of_total(unit: str, total: str) -> str:
    return f"Amounts are {unit}. Each is divided by {total or 'the sum of its row'}, to give percent."


@worded("ink_from_outside")
def ink_from_outside(ink: str, source: str) -> str:
    return f'The ink is "{ink}", as the {source} says.'


@worded("inks_from_names")
def inks_from_names() -> str:
    return "The ink of each print is the start of its name."


@worded("perhaps_of_batch")
def perhaps_of_batch(size: float) -> str:
    return (
        f"A title gives the batch as {size:g}, but the amounts have no unit, and were read as percent. "
        f"If they are weights, use --mix-total {size:g}."
    )


@worded("perhaps_a_total")
def perhaps_a_total(heading: str) -> str:
    return (
        f'The amounts have no unit, and were read as percent. If they are weights out of "{heading}", '
        f'use --column "{heading}=total" --amounts grams.'
    )


@worded("recipes_from_names")
def recipes_from_names(name: str, recipe: str) -> str:
    return f'Recipes are read from names, as percent by mass in extender: "{name}" is {recipe}.'


@worded("recipes_from_sheet")
def recipes_from_sheet(sheet: str) -> str:
    return f'The recipes on sheet "{sheet}" are joined to the measurements by name.'


@worded("looks_like_fractions")
def like_fractions(largest: float) -> str:
    return (
        f"The amounts were read as percent, but look like fractions of 1: the largest is {largest:g}. "
        "If they are, read the file with --amounts fractions."
    )


@worded("unit_not_stated")
def unit_not_stated(total: str) -> str:
    return (
        f"The table states no unit for its inks, so each amount was taken as a share of {total or 'its row'}. "
        "If they are percent, use --amounts percent."
    )


@worded("total_not_used")
def total_not_used(heading: str) -> str:
    return f'The inks exceed "{heading}", so they were read as percent. If they are weights, correct that column.'


@worded("amounts_by_volume")
def amounts_by_volume() -> str:
    return "The amounts are volumes, and were taken as masses. That holds only for inks of one density."


@worded("column_guessed")
def column_guessed(heading: str, role: str) -> str:
    taken = {"ignore": "no ink", "ink": "an ink", "extender": "the extender"}[role]
    other = "ignore" if role == "ink" else "ink"
    return (
        f'"{heading}" has a number for every print, and was taken as {taken}. '
        f'If that is wrong, say what it is, as with --column "{heading}={other}".'
    )


@worded("figure_or_ink")
def figure_or_ink(heading: str, role: str) -> str:
    taken, other = ("an ink", "ignore") if role == "ink" else ("no ink", "ink")
    return (
        f'"{heading}" could be an ink or a figure about the prints, and was taken as {taken}. '
        f'If that is wrong, say so with --column "{heading}={other}".'
    )


@worded("read_as_factors")
def read_as_factors(lowest: float, peak: float) -> str:
    return (
        f"The reflectance, {lowest:g} to {peak:g}, was read as factors (1 = white), "
        "as it has the shape of light tints. If these are very dark colours in percent, use --scale percent."
    )


@worded("ink_filled_down")
def ink_filled_down(where: str, ink: str) -> str:
    return f'An amount without an ink was taken as the ink above it, such as "{ink}" in {where}.'


@worded("name_disagrees")
def name_disagrees(name: str, ink: str, percent: float) -> str:
    return f'"{name}" was read as {percent:.4g} % {ink}, which is not what its name says. Check its amounts.'


@worded("read_as_remembered")
def read_as_remembered(corrections: str) -> str:
    return (
        f"Read as you last corrected a file with these headings: {corrections}. "
        "`inks import --forget` drops that."
    )


@worded("inks_not_read")
def inks_not_read(cause: str) -> str:
    return f"The colours were read, but not the inks: {cause}"


@worded("one_kind_taken")
def one_kind_taken(kind: str, others: list[str]) -> str:
    return (
        f"The file also has {' and '.join(others)} readings. Only the {kind} ones were taken; "
        "choose others with --prefer."
    )


@worded("kind_missing")
def kind_missing(kind: str, names: list[str]) -> str:
    return f"Left out, as they have no {kind} reading: {_listed(names)}."


@worded("kind_not_in_file")
def kind_not_in_file(kind: str, found: list[str]) -> str:
    return f"The file has no {kind} readings, only {' and '.join(found)}."


@worded("converted")
def converted(quantity: str) -> str:
    formula = {
        "absorbance": "Absorbance was converted to reflectance, by R = 10^-A.",
        "ks": "K/S was converted to reflectance, by R = 1 + K/S - sqrt((K/S)^2 + 2 K/S).",
        "hunter": "Hunter L, a, b was converted to CIELAB.",
    }
    return formula[quantity]


@worded("other_quantities")
def other_quantities(names: list[str]) -> str:
    return f"Left out, as they are not reflectance: {_listed(names)}."


@worded("perhaps_absorbance")
def perhaps_absorbance() -> str:
    return (
        'The column "A" was read as reflectance. If it is the absorbance of a print, use --values absorbance.'
    )


@worded("kinds_not_stated")
def kinds_not_stated(kind: str) -> str:
    return f"Names recur, but the file does not say which readings are {kind}. All were taken."


@worded("perhaps_a_unit")
def perhaps_a_unit(suffix: str) -> str:
    return f'Every ink ends in "{suffix}", and the amounts were read as percent. If that is a unit, use --amounts.'


@worded("one_recipe_two_colours")
def one_recipe_two_colours(first: str, second: str, recipe: str) -> str:
    return f'"{first}" and "{second}" were both read as {recipe}, but are of different colours. Check their amounts.'


@worded("ladder_backwards")
def ladder_backwards(ink: str) -> str:
    return f"The prints of {ink} get paler as its amount rises. Those amounts may be the extender's."


@worded("perhaps_hunter")
def perhaps_hunter() -> str:
    return (
        "L, a, b was read as CIELAB, but the file mentions HunterLab. For Hunter's scale use --values hunter."
    )


@worded("not_measured")
def not_measured(model: str, names: list[str]) -> str:
    remedy = {
        "RGB": " To take them as sRGB all the same, use --rgb.",
        "CMYK": " `inkmatch halftone predict` gives their colour on a press whose chart you have measured.",
    }
    return f"Left out, as {model} values are no measurements: {_listed(names)}.{remedy.get(model, '')}"


@worded("taken_as_srgb")
def taken_as_srgb(names: list[str]) -> str:
    return f"Taken as sRGB, which is a screen's colour and no measurement: {_listed(names)}."


@worded("encoding_guessed")
def encoding_guessed(encoding: str, name: str) -> str:
    return (
        f'The file does not state its encoding. It was read as {encoding}, which gives names such as "{name}". '
        "If that is wrong, name the right one with --encoding, or save the file as UTF-8."
    )
