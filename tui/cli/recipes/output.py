"""Recipes and corrections as JSON and as text."""

from collections.abc import Iterator, Sequence
from typing import Any

from edge.station.recipes.recipe import Pour, Recipe, grams_text
from tui.cli.output import table


def recipe_data(recipe: Recipe) -> dict[str, Any]:
    data: dict[str, object] = {
        "inks": recipe.inks,
        "extender": recipe.extender,
        "de00": recipe.de00,
        "in_tolerance": recipe.in_tolerance,
        "expected_de00": recipe.expected_de00,
        "metamerism": recipe.metamerism,
        "weighing_de00": recipe.weighing_de00,
        "cost": recipe.cost,
        "lab": recipe.lab,
        "reflectance": recipe.reflectance,
        "warnings": recipe.warnings,
    }
    if pour := recipe.pour:
        data.update(grams=pour.inks, extender_grams=pour.extender, smallest_batch=recipe.smallest_batch)
        if pour.leftover:
            data["leftover"] = {
                "id": pour.leftover.id,
                "name": pour.leftover.name,
                "grams": pour.leftover.grams,
            }
    return data


def percents_text(inks: dict[str, float]) -> str:
    parts = [*inks.items(), ("Extender", max(100 - sum(inks.values()), 0))]
    return ", ".join(
        f"{name} {percent:.{2 if percent >= 1 else 3}f} %" for name, percent in parts if percent >= 1e-5
    )


def pour_text(pour: Pour, resolution: float) -> str:
    return ", ".join(f"{name} {grams_text(grams, resolution)} g" for name, grams, _ in pour.parts)


def recipe_lines(recipes: Sequence[Recipe], resolution: float) -> Iterator[str]:
    priced = recipes[0].cost is not None
    rows = [
        [
            number,
            one.de00,
            one.expected_de00,
            one.metamerism,
            *[one.cost] * priced,
            "yes" if one.in_tolerance else "NO",
            pour_text(one.pour, resolution) if one.pour else percents_text(one.inks),
        ]
        for number, one in enumerate(recipes, 1)
    ]
    yield from table(["", "ΔE00", "Expect", "Metam.", *["Cost/kg"] * priced, "Pass", "Recipe"], rows)
    for number, recipe in enumerate(recipes, 1):
        yield from (f"{number}: {warning}" for warning in recipe.warnings)
