"""The whole store as one zip file: each store file once, and a list of them."""

import json
import re
import zipfile
from collections import Counter
from pathlib import Path
from typing import BinaryIO, NamedTuple

from edge.errors import InkmatchError
from edge.replacing import replacing
from edge.store.files import disk, sealing
from edge.store.files.folder import StoreFolder, refuse_newer
from edge.store.upkeep.checking import Defect, problem
from edge.store.upkeep.inventory import inventory

MANIFEST = "inkmatch-backup.json"


class Backup(NamedTuple):
    file: Path
    records: dict[str, int]  # by kind, without the deleted ones
    problems: list[Defect]  # in the store; the backup lacks only what is "lost"


def backup(home: StoreFolder, destination: Path, *, overwrite: bool) -> Backup:
    root = home.root()
    refuse_newer(root)
    if not home.generations():
        raise InkmatchError(f"Nothing is stored in {home.folder}. Check which store you meant.")
    with disk.explaining(f"write {destination}"):
        file = _choose_file(home, destination, overwrite)
        with replacing(file) as stream:
            records, problems = _pack(root, stream)
            if file.exists() and any(found.state == "lost" for found in problems):
                raise InkmatchError(
                    f"The store has lost data that {file} may still hold. Choose another name."
                )
        disk.sync_folder(file.parent)
    return Backup(file, records, problems)


def _choose_file(home: StoreFolder, destination: Path, overwrite: bool) -> Path:
    if destination.is_dir():  # numbered, not dated: the clock may be wrong
        taken = (re.fullmatch(r"inkmatch-backup-([0-9]+)\.zip", name) for name in disk.listing(destination))
        number = max((int(match[1]) for match in taken if match), default=0) + 1
        destination /= f"inkmatch-backup-{number:04}.zip"
    elif not destination.parent.is_dir():
        raise InkmatchError(f"There is no folder {destination.parent}. Create it, or mount the drive.")
    elif destination.exists() and not (overwrite and destination.is_file()):
        raise InkmatchError(f"{destination} already exists. Choose another name, or add --force.")
    if destination.resolve().is_relative_to(home.folder.resolve()):
        raise InkmatchError("A backup inside the store would be lost with it. Choose a place outside it.")
    return destination


def _pack(root: Path, stream: BinaryIO) -> tuple[dict[str, int], list[Defect]]:
    records: Counter[str] = Counter()
    problems = []
    files: list[str] = []
    absent: list[str] = []
    with zipfile.ZipFile(stream, "w") as archive:
        for item in inventory(root):
            if item.condition.faults:
                problems.append(problem(item))
            if item.condition.best:
                _add(archive, item.pair.file, item.condition.best.content)
            if item.live:
                records[item.kind] += item.live
            (files if item.condition.best else absent).append(item.pair.file)
        manifest = {"format": sealing.FORMAT, "files": files, "absent": absent}
        _add(archive, MANIFEST, json.dumps(manifest).encode())
    return dict(sorted(records.items())), problems


def _add(archive: zipfile.ZipFile, name: str, content: bytes) -> None:
    # ZipInfo's fixed date: zip cannot hold 1970, where a Pi's clock may stand.
    archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
