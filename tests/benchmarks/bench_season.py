"""What a shop's jobs and a few prints teach: a season with untold deliveries, another press, and finishes.

A season takes half a minute for each row. Run this file as a module for seasons of more frequent deliveries.
"""

import tempfile
from pathlib import Path

import numpy as np

from edge.samples import Sample
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from edge.station.shop.setups import add_press, prints_to_make, teach_paper
from edge.station.station import Station
from edge.store import Store
from firmware_bridge.pressroom.flexo import FlexoPress
from firmware_bridge.pressroom.press import VirtualPress
from firmware_bridge.pressroom.press_inks import CREAM
from tests.benchmarks.bench_accuracy import table
from tests.pressroom import de00, fitted, ladders, printed, random_recipes, sample
from tests.season import PRESSES, Hindsight, Told, Tracking, Untold, season

DRAWS = range(3)
FIGURES = ("First print", "On the other stock", "Prints a job")


class HeavyOffset(VirtualPress):
    """Half as much film again, and more still the more ink there is in the mixture."""

    def ideal(self, recipe, thickness=1.0):
        return super().ideal(recipe, thickness * 1.5 * (0.9 + 0.003 * sum(recipe.values())))


def seasons(deliveries, stations):
    for press in PRESSES:
        found = {station: season(station, press, deliveries, seed=1) for station in stations}
        for station, one in found.items():
            yield f"{press}, {station.__name__.lower()}", *one[:3], one.first / one.expected
        if Told in found:
            untold, told, tracking = (np.array(found[station][:3]) for station in (Untold, Told, Tracking))
            yield (
                f"{press}, gap closed",
                *(f"{part:.0%}" for part in (untold - tracking) / (untold - told)),
                "",
            )


def show_seasons(deliveries, *stations):
    table((f"Deliveries: {deliveries}", *FIGURES, "Real over expected"), seasons(deliveries, stations))


def missed(ink_set, press, conditions):
    recipes = random_recipes(press.inks, 150, 77)
    found = Matcher(ink_set, conditions).predict(Sample("", inks=recipe) for recipe in recipes)
    return de00([one.reflectance for one in found], np.array([press.measure(one) for one in recipes])).mean()


def setups(station):
    cases = (
        ("Offset, 1.5 times the film", VirtualPress(), HeavyOffset(1), False),
        ("Flexo, 1.5 times, uneven", FlexoPress(), FlexoPress(1, anilox=1.5, unevenness=0.3), False),
        ("Flexo, 1.5 times, very uneven", FlexoPress(), FlexoPress(1, anilox=1.5, unevenness=1), False),
        ("Offset on cream", VirtualPress(), VirtualPress(1, paper=CREAM), True),
        ("Flexo on uncoated", FlexoPress(), FlexoPress(1, stock="uncoated"), True),
        ("Flexo on kraft", FlexoPress(), FlexoPress(1, stock="kraft"), True),
    )
    designs = {
        "ladders": ladders,
        "mixtures": lambda press: (
            ladders(press, (4, 20, 70)) + printed(press, random_recipes(press.inks, 42, 99))
        ),
    }
    for name, usual, other, is_paper in cases:
        paper = sample(other.measure({}), name="Other") if is_paper else None
        for design, samples in designs.items():
            shared, errors = fitted(samples(usual)), []
            for recipes in (prints_to_make(shared), *(random_recipes(other.inks, 5, draw) for draw in DRAWS)):
                station.store.named("ink_sets").put("set", shared.record)
                prints = printed(other, recipes)
                if paper:
                    teach_paper(station.ink_sets, "set", paper, prints)
                else:
                    add_press(station.ink_sets, "set", "Other", prints)
                conditions = Conditions(paper=paper, press=None if paper else "Other")
                errors.append(missed(station.ink_sets.get("set"), other, conditions))
            own = missed(fitted(samples(other)), other, Conditions())
            yield (
                f"{name}; {design}",
                missed(shared, other, Conditions(paper=paper)),
                own,
                errors[0] / own,
                np.mean(errors[1:]) / own,
            )


def finishes(station):
    for kind, stock in (("dry", "uncoated"), ("gloss", "coated"), ("matt", "coated")):
        press = FlexoPress(stock=stock, film_noise=0)
        recipes = random_recipes(press.inks, 64, 5)
        wet = printed(press, recipes)
        press.finish = kind
        done = printed(press, recipes)
        finish = station.finishes.add(kind, wet[:4], done[:4]).finish
        truth = np.array([one.reflectance for one in done[4:]])
        ignored, learnt = (
            de00([one.reflectance for one in side], truth).mean()
            for side in (wet[4:], map(finish.of, wet[4:]))
        )
        yield f"{kind}, {stock}", ignored, learnt, finish.error


def main():
    with tempfile.TemporaryDirectory() as folder:
        station = Station(Store(Path(folder)))
        table(
            (
                "Press or paper; the sets' prints",
                "No print",
                "Its own set",
                "Five planned / own",
                "Five random / own",
            ),
            setups(station),
        )
        table(("Finish", "Ignored", "From four prints", "Expected"), finishes(station))
    show_seasons("now and then", Untold, Told, Tracking)
    show_seasons("none", Untold, Tracking)


if __name__ == "__main__":
    for kind in ("often", "all at once"):
        show_seasons(kind, Untold, Told, Hindsight, Tracking)
