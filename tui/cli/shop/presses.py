"""The `presses` command, and `papers learn`."""

import argparse
from pathlib import Path

from edge.station.ink_sets.as_printed import press_names
from edge.station.ink_sets.ink_set import InkSet
from edge.station.ink_sets.sets import InkSets
from edge.station.shop import setups
from edge.station.shop.setups import Lesson, PressShelf, Setup
from edge.store import Store
from edge.wording.inkroom.shop import OWN_PRESS_TEXT, film_range_text, known_text, lesson_text
from tui.cli.arguments import Action, add_viewing, positive, subcommands
from tui.cli.output import Report, table, warn
from tui.cli.samples import add_file_options, read_table


def presses_command(parser: argparse.ArgumentParser) -> None:
    add = subcommands(parser)

    def for_set(name: str, action: Action, summary: str) -> argparse.ArgumentParser:
        added = add(name, action, summary)
        added.add_argument("--set", required=True, metavar="SET")
        add_viewing(added)  # scripts may pass the colour flags to every command
        return added

    for_set("list", _list, "list the presses that an ink set knows")
    planning = for_set("plan", _plan, "recipes to print on a new press or paper")
    planning.add_argument(
        "--prints", type=int, default=setups.ENOUGH_PRINTS, metavar="N", help="how many (5)"
    )
    adding = for_set("add", _add, "learn a press, anilox or proofer from a few prints, or teach it more")
    adding.add_argument("name", metavar="NAME")
    adding.add_argument("--prints", type=Path, metavar="TABLE", help="a mix table; without it, jobs teach it")
    _add_film(adding, required=False)
    add_file_options(adding)
    editing = for_set("edit", _edit, "say whether a press can change its film, and how far")
    editing.add_argument(
        "name", nargs="?", metavar="NAME", help="without it, the press that the set was made on"
    )
    _add_film(editing, required=True)
    for_set("delete", _delete, "delete a press; `undelete` brings it back").add_argument(
        "name", metavar="NAME"
    )
    for_set("undelete", _undelete, "bring back a deleted press").add_argument("name", metavar="NAME")


def add_paper_learning(parser: argparse.ArgumentParser) -> None:
    """The arguments of `papers learn`, whose action is `learn_paper`."""
    parser.add_argument("name", metavar="NAME")
    parser.add_argument("--set", required=True, metavar="SET")
    parser.add_argument(
        "--prints", type=Path, required=True, metavar="TABLE", help="a mix table of prints on it"
    )
    add_file_options(parser)


def learn_paper(args: argparse.Namespace) -> Report:
    from edge.station.shelves.papers import Papers

    prints = read_table(args.prints, args).samples
    return _taught(Papers(Store(args.data, warn)).learn(args.name, args.set, prints))


def _add_film(parser: argparse.ArgumentParser, *, required: bool) -> None:
    film = parser.add_mutually_exclusive_group(required=required)
    film.add_argument(
        "--fixed-film",
        dest="film",
        action="store_const",
        const=(1.0, 1.0),
        help="an anilox or a mesh fixes it",
    )
    film.add_argument(
        "--film-range",
        dest="film",
        type=positive,
        nargs=2,
        metavar=("LEAST", "MOST"),
        help="such as 0.85 1.15",
    )


def _sets(args: argparse.Namespace) -> InkSets:
    return InkSets(Store(args.data, warn))


def _list(args: argparse.Namespace) -> Report:
    return _listed(_sets(args).get(args.set))


def _plan(args: argparse.Namespace) -> Report:
    recipes = list(enumerate(setups.prints_to_make(_sets(args).get(args.set), args.prints), 1))
    rows = [
        (number, ", ".join(f"{ink} {part:g} %" for ink, part in inks.items())) for number, inks in recipes
    ]
    planned = [{"name": f"print {number}", "inks": inks} for number, inks in recipes]
    return Report({"prints": planned}, table(("Print", "Inks; the rest is extender"), rows))


def _add(args: argparse.Namespace) -> Report:
    prints = read_table(args.prints, args).samples if args.prints else []
    return _taught(setups.add_press(_sets(args), args.set, args.name, prints, args.film))


def _edit(args: argparse.Namespace) -> Report:
    return _listed(setups.set_film_range(_sets(args), args.set, args.name, args.film))


def _delete(args: argparse.Namespace) -> Report:
    PressShelf(_sets(args), args.set).delete(args.name)
    return Report(
        {"deleted": args.name}, [f'Deleted "{args.name}". `inkmatch presses undelete` brings it back.']
    )


def _undelete(args: argparse.Namespace) -> Report:
    PressShelf(_sets(args), args.set).undelete(args.name)
    return _list(args)


def _listed(ink_set: InkSet) -> Report:
    own, *others = setups.presses(ink_set)
    rows = [
        (
            one.name or OWN_PRESS_TEXT,
            one.prints if one.name else None,
            one.film,
            film_range_text(*one.film_range),
            one.error,
        )
        for one in (own, *others)
    ]
    deleted = press_names(ink_set.stored, deleted=True)
    return Report(
        {"own": _setup_json(own), "presses": [_setup_json(one) for one in others], "deleted": deleted},
        table(("Press", "Prints", "Film", "Can run", "Added ΔE00"), rows),
    )


def _taught(lesson: Lesson) -> Report:
    setup = lesson.setup
    lines = [
        f"{setup.name}: {known_text(setup.error, setup.prints)}",
        lesson_text(lesson.before, lesson.after),
    ]
    found = {"de00_before": lesson.before, "de00_after": lesson.after, "warnings": lesson.warnings}
    return Report(_setup_json(setup) | found, [*lines, *lesson.warnings])


def _setup_json(setup: Setup) -> dict[str, object]:
    return {
        "name": setup.name,
        "prints": setup.prints,
        "film": setup.film,
        "film_range": setup.film_range,
        "film_noise": setup.film_noise,
        "added_de00": setup.error,
    }
