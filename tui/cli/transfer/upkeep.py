"""The commands backup, restore and check."""

import argparse
from pathlib import Path

from edge.store import Store
from edge.store.upkeep.checking import Defect
from tui.cli.arguments import set_action
from tui.cli.output import Report, warn


def backup_command(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "destination", type=Path, metavar="FILE", help="a new zip file, or a folder to put a numbered one in"
    )
    parser.add_argument("--force", action="store_true", help="replace FILE if it exists")
    set_action(parser, _backup)


def restore_command(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        type=Path,
        metavar="FILE",
        help="a backup, a store's folder, or the data that a restore replaced",
    )
    set_action(parser, _restore)


def check_command(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--repair", action="store_true", help="mend from the copies, and set aside what cannot be mended"
    )
    set_action(parser, _check)


def _backup(args: argparse.Namespace) -> Report:
    made = Store(args.data, warn).backup(args.destination, overwrite=args.force)
    incomplete = any(problem.state == "lost" for problem in made.problems)
    for problem in made.problems:
        warn(problem.message)
    if made.problems:
        warn(f"The backup {'lacks what is lost' if incomplete else 'is whole'}. Run `inkmatch check`.")
    return Report(
        {"file": str(made.file), "records": made.records, "problems": _defects_data(made.problems)},
        [f"Backed up to {made.file}", _counts(made.records)],
        int(incomplete),
    )


def _restore(args: argparse.Namespace) -> Report:
    restored = Store(args.data, warn).restore(args.source)
    for problem in restored.lost:
        warn(f"Lost before the backup was made: {problem.file}")
    lines = [f"Restored {args.source}", _counts(restored.records)]
    earlier = str(restored.earlier_data) if restored.earlier_data else None
    if earlier:
        lines.append(f"The data from before is kept in {earlier}. Restore that folder to go back.")
    lost = [problem.file for problem in restored.lost]
    return Report({"records": restored.records, "earlier_data": earlier, "lost": lost}, lines)


def _check(args: argparse.Namespace) -> Report:
    store = Store(args.data, warn)
    checkup = store.check(repair=args.repair)
    any_lost = any(problem.state == "lost" for problem in checkup.problems)
    lines = [f"Store: {store.folder}", _counts(checkup.records)]
    lines += [problem.message for problem in checkup.problems]
    if not checkup.problems:
        lines.append("No damage found.")
    elif args.repair:
        lines.append(
            "Repaired. What was lost can only come from a backup." if any_lost else "Repaired in full."
        )
    elif any_lost:
        warn("Data is lost. Run `inkmatch restore FILE`, or `inkmatch check --repair` to go on without it.")
    else:
        warn("The store is damaged, but nothing is lost. Run `inkmatch check --repair`.")
    if checkup.set_aside:
        lines.append(f"Damaged files kept in {checkup.set_aside[0].parent}: {len(checkup.set_aside)}")
    lines += [f"Data from before a restore: {folder}" for folder in checkup.earlier_data]
    ok = args.repair or not checkup.problems
    data = {
        "folder": str(store.folder),
        "ok": ok,
        "records": checkup.records,
        "problems": _defects_data(checkup.problems),
        "set_aside": [str(path) for path in checkup.set_aside],
        "earlier_data": [str(path) for path in checkup.earlier_data],
    }
    return Report(data, lines, int(not ok))


def _defects_data(defects: list[Defect]) -> list[dict[str, object]]:
    return [{"file": one.file, "state": one.state, "message": one.message} for one in defects]


def _counts(records: dict[str, int]) -> str:
    counts = ", ".join(f"{kind.replace('_', ' ')} {count}" for kind, count in records.items())
    return f"Records: {counts or 'none'}"
