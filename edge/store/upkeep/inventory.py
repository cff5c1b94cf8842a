"""Every file that belongs to a store's data, each verified in full. Changes nothing and takes no lock."""

import json
import re
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from edge.store.files import disk
from edge.store.files.folder import FORMAT_FILE, KIND, StoreFolder
from edge.store.files.mirrored import Condition, MirroredFile, files_in
from edge.store.files.sealing import Sealed
from edge.store.named import KEY, key, version_file
from edge.store.numbered import SHARD, Shards

_NUMBER = r"[1-9][0-9]{0,17}"
_ROLES = {
    "format": re.escape(FORMAT_FILE),
    "index": rf"numbered/{KIND}/index\.json",
    "shard": rf"numbered/{KIND}/{SHARD}",
    "document": rf"named/{KIND}/{KEY}\.json",
    "version": rf"named/{KIND}/deleted/{KEY}\.{_NUMBER}\.json",
}


class Item(NamedTuple):
    pair: MirroredFile
    condition: Condition
    live: int  # records that are not deleted

    @property
    def kind(self) -> str:
        return self.pair.file.split("/")[1]


def role(file: str) -> str | None:
    """None for a path that no store has."""
    return next((name for name, pattern in _ROLES.items() if re.fullmatch(pattern, file)), None)


def kinds(root: Path, family: str) -> list[str]:
    folder = root / family
    return [kind for kind in disk.listing(folder) if re.fullmatch(KIND, kind) and (folder / kind).is_dir()]


def inventory(root: Path) -> Iterator[Item]:
    """Includes what should be there and is not.

    Jobs come before the ink sets that they name, and an index before its shards, so that whatever an
    item refers to is found even while others save.
    """
    yield from _visit(root, FORMAT_FILE, required=False)
    for kind in kinds(root, "numbered"):
        shards = Shards(StoreFolder(root.parent), root, kind)
        index = yield from _visit(root, shards.index_file, required=shards.needs_index())
        starts = index.tables()["records"]["1"]["record"]["starts"] if index else shards.on_disk()
        if index or shards.needs_index():
            for start in starts:
                yield from _visit(root, shards.file(start), required=True)
    for kind in kinds(root, "named"):
        versions = versions_on_disk(root, kind)
        present = (f"named/{kind}/{name}" for name in files_in(root / "named" / kind))
        for file in sorted({*versions, *(file for file in present if role(file))}):
            document = yield from _visit(root, file, required=file in versions)
            for number in document.about["deleted"] if document else versions.get(file, []):
                yield from _visit(root, version_file(file, number), required=True)


def versions_on_disk(root: Path, kind: str) -> dict[str, list[int]]:
    """The numbers of the deleted versions, by their document's file."""
    versions: dict[str, list[int]] = {}
    for name in files_in(root / "named" / kind / "deleted"):
        if role(f"named/{kind}/deleted/{name}"):
            stem, number, _ = name.split(".")
            versions.setdefault(f"named/{kind}/{stem}.json", []).append(int(number))
    return {file: sorted(numbers) for file, numbers in versions.items()}


def _visit(root: Path, file: str, *, required: bool) -> Generator[Item, None, Sealed | None]:
    pair = MirroredFile(root, file)
    condition, live = pair.examine(), 0
    if condition.best:
        try:
            live = _count(condition.best)
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            condition = Condition(None, {pair.main: "is malformed"})
    elif not condition.lost:
        if not required:
            return None
        condition = Condition(None, {pair.main: "is missing"})
    yield Item(pair, condition, live)
    return condition.best


def _count(sealed: Sealed) -> int:
    """Raises for a shape that the store never writes: a right checksum says nothing of who made a file."""
    about, its_role = sealed.about, role(sealed.about["file"])
    entries = json.loads(sealed.content, parse_constant=_refuse, parse_float=_finite)["records"]
    sound = all(
        re.fullmatch(_NUMBER, number) and isinstance(entry["record"], dict)
        for number, entry in entries.items()
    )
    if its_role == "index":
        starts = entries["1"]["record"]["starts"]
        sound &= _are_numbers(starts) and starts == sorted(starts)
    elif its_role in ("document", "version"):
        sound &= Path(about["file"]).name.startswith(f"{key(about['name'])}.")
        sound &= list(entries) == (["1"] if its_role == "version" or about["in_use"] else [])
        sound &= its_role == "version" or _are_numbers(about["deleted"])
    if not sound:
        _refuse(about["file"])
    counted = its_role in ("shard", "document")
    return sum(not entry.get("deleted") for entry in entries.values()) if counted else 0


def _are_numbers(values: Any) -> bool:
    whole = isinstance(values, list) and all(type(value) is int and 0 < value < 10**17 for value in values)
    return whole and len(set(values)) == len(values)


def _finite(text: str) -> float:
    value = float(text)
    return value if value - value == 0 else _refuse(text)


def _refuse(text: str) -> NoReturn:
    raise ValueError(text)
