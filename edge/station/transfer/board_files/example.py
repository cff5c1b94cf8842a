"""Matches a colour and corrects the bucket. On a board: `import example`.

The target and the press are simulated. Put your sensor's readings in the place of `target` and `measure`.
"""

from mixer import Mixer  # type: ignore[import-not-found]

BATCH = 1000  # grams
WEAK = 0.8  # the simulated press has a weak delivery of one ink

mixer = Mixer()


def measure(percents: "dict[str, float]", weak_ink: str) -> "list[float]":
    as_printed = {ink: part * (WEAK if ink == weak_ink else 1) for ink, part in percents.items()}
    return list(mixer.predict(as_printed))


def plain(name: str) -> str:
    """Without the characters that a terminal would obey."""
    return "".join("?" if letter < " " or "\x7f" <= letter <= "\x9f" else letter for letter in name)


def show(grams: "dict[str, float]", extender: float) -> None:
    for ink in sorted(grams):
        print(f"  {grams[ink]:8.2f} g {plain(ink)}")
    if extender:
        print(f"  {extender:8.2f} g extender")


target = mixer.predict({mixer.inks[0]: 12, mixer.inks[len(mixer.inks) // 2]: 6})

recipe = mixer.match(target)[0]
print(f"Recipe from {plain(mixer.name)}, predicted dE00 {recipe['de00']:.2f}:")
show({ink: part * BATCH / 100 for ink, part in recipe["inks"].items()}, recipe["extender"] * BATCH / 100)

weak_ink = max(recipe["inks"] or mixer.inks, key=lambda ink: recipe["inks"].get(ink, 0))
reading = measure(recipe["inks"], weak_ink)
first_de00 = mixer.difference(target, reading)
print(f"Simulated print, with {plain(weak_ink)} weak: dE00 {first_de00:.2f}")

correction = mixer.correct(target, [(recipe["inks"], reading)], BATCH)
print("Add:" if correction["add"] or correction["add_extender"] else "Nothing to add.")
show(correction["add"], correction["add_extender"])
second_de00 = mixer.difference(target, measure(correction["recipe"]["inks"], weak_ink))
print(f"Simulated print after that: dE00 {second_de00:.2f}")
