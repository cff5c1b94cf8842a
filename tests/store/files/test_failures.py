"""Each kind of change, with a failure or a power cut at each of its file operations."""

import errno
import itertools
import os
import shutil
import subprocess
import sys

import pytest

from edge.errors import InkmatchError
from edge.store import Store
from tests.store.helpers import content, failing, filled, watching
from tests.support import ROOT

CHANGES = {
    "first save": lambda store: store.numbered("jobs").add({"n": 1}),
    "add in a new shard": lambda store: store.numbered("jobs").add({"n": 7}),
    "update": lambda store: store.numbered("jobs").update(6, lambda old: {"n": 60}),
    "delete a job": lambda store: store.numbered("jobs").delete(6),
    "new name": lambda store: store.named("ink_sets").put("Flexo", {"version": 4}),
    "replace": lambda store: store.named("ink_sets").put("Offset", {"version": 4}),
    "delete a name": lambda store: store.named("ink_sets").delete("胶印"),
    "undelete": lambda store: store.named("ink_sets").undelete("Offset"),
    "mend and update": lambda store: store.numbered("jobs").update(6, lambda old: {"n": 60}),
    "restore": lambda store: store.restore(store.folder.parent / "backup.zip"),
}

pytestmark = pytest.mark.usefixtures("quick_disk")


@pytest.fixture(params=CHANGES)
def case(request, tmp_path):
    """A function that gives a fresh store, the change, and the content before and after it."""
    start, change = tmp_path / "start", CHANGES[request.param]
    start.mkdir()
    old = content(Store(start) if request.param == "first save" else filled(start))
    if request.param == "mend and update":
        (start / "data-1/numbered/jobs/00000005.json").write_bytes(b"")
    if request.param == "restore":
        other = Store(tmp_path / "other")
        other.numbered("jobs").add({"n": "restored"})
        other.backup(tmp_path / "backup.zip")

    def fresh():
        shutil.rmtree(tmp_path / "work", ignore_errors=True)
        return Store(shutil.copytree(start, tmp_path / "work"))

    change(changed := fresh())
    new = content(changed)
    assert new != old
    return fresh, change, old, new


def assert_usable(store):
    jobs = store.numbered("jobs")
    highest = max((number for number, _ in jobs.newest()), default=0)
    assert jobs.add({}) > highest
    for name in store.named("ink_sets").deleted():
        store.named("ink_sets").undelete(name)
    assert not store.check().problems


@pytest.mark.parametrize("for_good", [False, True], ids=["once", "for good"])
def test_a_failure_at_each_operation_loses_nothing(case, for_good):
    fresh, change, old, new = case
    for at in itertools.count():
        store, allowed = fresh(), [new]
        with failing(at, for_good=for_good, code=errno.ENOSPC) as tried:
            try:
                change(store)
            except InkmatchError as error:
                assert "the disk is full" in str(error)
                allowed = [old, new] if "may be" in str(error) and for_good else [old]
        assert content(Store(store.folder)) in allowed, tried
        assert_usable(store)
        if len(tried) <= at:
            break
    assert {"open", "write", "fsync", "replace", "flock"} <= set(tried)


class Card:
    """What a disk must still hold after a power cut: file content and folder entries as last synced."""

    def __init__(self, folder):
        self.folder, self.synced, self.pins = folder, {}, []
        for path in [folder, *folder.rglob("*")]:
            self.sync(path)

    def sync(self, path):
        self.pins.append(open(path, "rb") if path.is_file() else None)  # noqa: SIM115 - or inodes are reused
        self.synced[path.stat().st_ino] = self.entries(path) if path.is_dir() else path.read_bytes()

    def entries(self, folder):
        return {entry.name: (entry.inode(), entry.is_dir()) for entry in os.scandir(folder)}

    def image(self, keeps, path=None, inode=None):
        """`keeps(name)` says whether a change to a folder entry reached the disk without a sync."""
        path, inode = path or self.folder, inode or self.folder.stat().st_ino
        synced = self.synced.get(inode, {})
        now = self.entries(path) if path.is_dir() and path.stat().st_ino == inode else synced
        image = {}
        for name in sorted({*synced, *now}):
            if entry := (now if keeps(name) else synced).get(name):
                child, is_folder = entry
                image[name] = (
                    self.image(keeps, path / name, child) if is_folder else self.synced.get(child, b"")
                )
        return image


def unpack(image, folder):
    folder.mkdir()
    for name, item in image.items():
        unpack(item, folder / name) if isinstance(item, dict) else (folder / name).write_bytes(item)
    return folder


def test_a_power_cut_at_each_operation_leaves_the_old_or_the_new(case, tmp_path):
    fresh, change, old, new = case
    store = fresh()
    card, images = Card(store.folder), []
    orders = [lambda _: False, lambda _: True, lambda name: "copy" in name, lambda name: "copy" not in name]

    def before(name, arguments):
        for keeps in orders:
            if name in ("fsync", "replace", "rename") and (image := card.image(keeps)) not in images:
                images.append(image)
        if name == "fsync":
            status = os.fstat(arguments[0])
            paths = [store.folder, *store.folder.rglob("*")]
            card.sync(next(path for path in paths if path.stat().st_ino == status.st_ino))

    with watching(before):
        change(store)
    for number, image in enumerate(images):
        survivor = Store(unpack(image, tmp_path / f"cut {number}"))
        assert content(survivor) in (old, new)
        assert_usable(survivor)
    # Once confirmed, it is there with nothing unsynced, in either half alone.
    for half in (".json", ".copy"):
        survivor = Store(unpack(card.image(orders[0]), tmp_path / f"confirmed{half}"))
        for path in survivor.folder.rglob(f"*{half}"):
            path.write_bytes(b"")
        assert content(survivor) == new


ON_A_SMALL_DISK = """
import subprocess, sys
from edge.errors import InkmatchError
from edge.store import Store

jobs, confirmed = Store(sys.argv[1]).numbered("jobs"), []

def fill():
    try:
        while True:
            confirmed.append(jobs.add({"text": "x" * 3000}))
    except InkmatchError as error:
        print(error)
    assert confirmed and [number for number, _ in jobs.newest()] == confirmed[::-1]
    assert not Store(sys.argv[1]).check().problems

for options in ("size=300k", "ro,size=600k", "rw,size=600k"):
    subprocess.run(["mount", "-o", "remount," + options, sys.argv[1]], check=True)
    fill()
    print(len(confirmed))
"""


def test_a_really_full_and_really_read_only_disk(tmp_path):
    private = ["unshare", "--mount", *([] if os.geteuid() == 0 else ["--map-root-user"])]
    mount = [*private, "sh", "-c", 'mount -t tmpfs tmpfs "$0" && exec "$@"', tmp_path]
    if not shutil.which("unshare") or subprocess.run([*mount, "true"], capture_output=True).returncode:
        pytest.skip("this kernel allows no private mount; the injected failures cover the same paths")
    command = [*mount, sys.executable, "-c", ON_A_SMALL_DISK, tmp_path]
    lines = subprocess.check_output(command, cwd=ROOT, text=True).splitlines()
    assert "disk is full" in lines[0] and "read-only" in lines[2] and "disk is full" in lines[4]
    assert int(lines[1]) == int(lines[3]) < int(lines[5])
