"""Finds damage, and makes the best of it."""

from collections import Counter
from pathlib import Path
from typing import Literal, NamedTuple

from edge.store.files import disk
from edge.store.files.folder import StoreFolder, noun, refuse_newer
from edge.store.files.mirrored import SET_ASIDE, UNFINISHED, MirroredFile
from edge.store.files.storage import MirroredStorage
from edge.store.named import version_file
from edge.store.numbered import Shards
from edge.store.upkeep.inventory import Item, inventory, role, versions_on_disk


class Defect(NamedTuple):
    file: str  # within the data in use
    state: Literal["recoverable", "lost"]  # recoverable: a repair loses nothing
    message: str


class Checkup(NamedTuple):
    records: dict[str, int]  # by kind, without the deleted ones
    problems: list[Defect]  # as found, before any repair
    set_aside: list[Path]  # damaged files, from now and from earlier
    earlier_data: list[Path]  # what restores have replaced; `restore` takes these folders too


def check(home: StoreFolder, *, repair: bool) -> Checkup:
    refuse_newer(home.root())
    if repair and home.generations():
        with home.alone(), disk.explaining(f"repair {home.folder}"):
            refuse_newer(home.root())
            records, problems, needy = _survey(home.root())
            # Mending first. Then shards before their index, and deleted versions before their document.
            needy.reverse()
            for item in sorted(needy, key=lambda item: item.condition.lost):
                _repair(home, item)
            for leftover in home.root().rglob(f"*{UNFINISHED}"):
                disk.discard(leftover)
    else:
        records, problems, _ = _survey(home.root())
    set_aside = [home.folder / SET_ASIDE / name for name in disk.listing(home.folder / SET_ASIDE)]
    earlier = [home.folder / f"data-{number}" for number in home.generations()[:-1]]
    return Checkup(records, problems, set_aside, earlier)


def _survey(root: Path) -> tuple[dict[str, int], list[Defect], list[Item]]:
    records: Counter[str] = Counter()
    needy = []
    for item in inventory(root):
        if item.live:
            records[item.kind] += item.live
        if item.condition.faults or item.condition.copy_lags:
            needy.append(item)
    return dict(sorted(records.items())), [problem(item) for item in needy if item.condition.faults], needy


def problem(item: Item) -> Defect:
    file, condition = item.pair.file, item.condition
    if condition.best:
        ((path, fault),) = condition.faults.items()
        return Defect(file, "recoverable", f"{path.relative_to(item.pair.root)} {fault}; its copy is good.")
    fault = f"{file} {condition.faults[item.pair.main]} and has no good copy"
    its_role = role(file)
    if its_role in ("format", "index"):
        return Defect(file, "recoverable", f"{fault}; it can be rebuilt.")
    if its_role == "shard":
        held = f"a run of {noun(item.kind)} records from number {int(Path(file).stem)} on"
    else:
        held = f"one {'deleted ' if its_role == 'version' else ''}{noun(item.kind)}"
    return Defect(file, "lost", f"{fault}; it held {held}.")


def _repair(home: StoreFolder, item: Item) -> None:
    pair = item.pair
    if item.condition.best:
        pair.mend(item.condition)
    elif role(pair.file) == "format":
        _fresh(pair).write({})
    elif role(pair.file) == "index":
        _rebuild_index(Shards(home, pair.root, item.kind), pair)
    elif role(pair.file) == "shard":
        _replace_shard(Shards(home, pair.root, item.kind), pair)
    elif role(pair.file) == "version":
        _forget_version(pair)
    else:
        _rebuild_document(pair, item.kind)


def _fresh(pair: MirroredFile) -> MirroredStorage:
    pair.set_aside(pair.main)
    pair.set_aside(pair.copy)
    return MirroredStorage(pair, None)


def _rebuild_index(shards: Shards, pair: MirroredFile) -> None:
    starts, highest = [], 0
    for start in shards.on_disk():
        if start > highest:  # else it was begun by a save that was cut short, and never used
            starts.append(start)
            highest = max(
                (entry.doc_id for entry in shards.open(start, locked=True).records), default=highest
            )
    _fresh(pair).put({"starts": starts})


def _replace_shard(shards: Shards, pair: MirroredFile) -> None:
    """Its numbers may be on printed tickets, so they are skipped before the evidence is moved."""
    index = MirroredFile(pair.root, shards.index_file)
    listed = MirroredStorage(index, index.examine().best).record()
    starts = listed["starts"] if listed else shards.on_disk()
    if pair.file == shards.file(starts[-1]):
        unused = shards.first_unused_id()
        _fresh(MirroredFile(pair.root, shards.file(unused))).write({})
        if listed:
            shards.write_index([*starts, unused])
    _fresh(pair).write({})


def _forget_version(pair: MirroredFile) -> None:
    stem, number, _ = pair.main.name.split(".")
    owner = MirroredFile(pair.root, f"{Path(pair.file).parents[1]}/{stem}.json")
    document = MirroredStorage(owner, owner.examine().best)
    if document.sealed:
        document.about["deleted"] = [other for other in document.about["deleted"] if other != int(number)]
        document.write(document.read() or {})
    _fresh(pair)


def _rebuild_document(pair: MirroredFile, kind: str) -> None:
    """The name falls free, and its deleted versions stay within reach."""
    numbers = versions_on_disk(pair.root, kind).get(pair.file, [])
    document = _fresh(pair)
    if numbers and (version := MirroredFile(pair.root, version_file(pair.file, numbers[-1])).examine().best):
        document.about = {"name": version.about["name"], "in_use": False, "deleted": numbers}
        document.write({})
