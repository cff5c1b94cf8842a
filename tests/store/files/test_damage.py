"""Files that go bad after they were saved."""

import contextlib
import errno
import itertools
import os
import random
import shutil

import pytest

from edge.errors import InkmatchError
from edge.store import DamagedError, Store
from tests.store.helpers import content, failing, ruin, snapshot, watching

DAMAGE = {
    "emptied": lambda path: path.write_bytes(b""),
    "cut": lambda path: path.write_bytes(path.read_bytes()[:-5]),
    "zeroed": lambda path: path.write_bytes(bytes(path.stat().st_size)),
    "still JSON": lambda path: path.write_bytes(path.read_bytes().replace(b'"revision":', b'"Revision":')),
    "an empty database": lambda path: path.write_text("{}"),
    "removed": lambda path: path.unlink(),
    "another file": lambda path: shutil.copy(
        path.parent / "numbered/jobs/index.json"
        if path.name == "format.json"
        else next(folder for folder in path.parents if folder.name == "data-1") / "format.json",
        path,
    ),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_bad_file_is_set_aside_restored_and_reported(store, damage):
    expected = content(store)
    for path in sorted(store.folder.rglob("*.json")):
        good = path.read_bytes()
        DAMAGE[damage](path)
        bad = path.exists() and path.read_bytes()
        heard = []
        reopened = Store(store.folder, on_notice=heard.append)
        if path.parent.name == "deleted":
            reopened.named("ink_sets").undelete("Offset")
            assert reopened.named("ink_sets").get("Offset") == {"version": 1}
            reopened.named("ink_sets").undelete("Offset")
        assert content(reopened) == expected
        assert str(path) in heard[0] and "restored" in heard[0]
        assert reopened.take_notices() == heard and not reopened.take_notices()
        assert path.read_bytes() == good
        if bad is not False:
            assert bad in [kept.read_bytes() for kept in (store.folder / "damaged").glob(f"*{path.name}*")]


def test_a_changed_digit_in_any_file_is_found_and_repaired(store):
    chance, expected = random.Random(2), content(store)
    for path in sorted(store.folder.rglob("*.json*")):
        data = bytearray(path.read_bytes())
        data[chance.choice([place for place in range(90, len(data)) if data[place] in b"0123456789"])] ^= 1
        path.write_bytes(data)
        before = snapshot(store.folder)
        assert [problem.state for problem in store.check().problems] == ["recoverable"]
        assert snapshot(store.folder) == before
        store.check(repair=True)
        assert not store.check().problems
    assert content(store) == expected


def test_a_bad_copy_is_renewed_before_it_is_needed(store):
    main = store.folder / "data-1/numbered/jobs/00000005.json"
    main.with_suffix(".json.copy").write_bytes(b"")
    store.numbered("jobs").get(6)
    main.write_bytes(b"")
    assert store.numbered("jobs").get(6)["n"] == 6
    assert len(store.take_notices()) == 2


def test_a_write_that_the_card_dropped_is_noticed(store):
    main = store.folder / "data-1/numbered/jobs/00000005.json"
    old = main.read_bytes()
    store.numbered("jobs").update(6, lambda _: {"n": "latest"})
    main.write_bytes(old)
    assert store.numbered("jobs").get(6) == {"n": "latest"}
    assert "older than its copy" in store.take_notices()[0]


def test_an_unreadable_sector_counts_as_damage(store, monkeypatch):
    main = store.folder / "data-1/numbered/jobs/00000005.json"
    bad = main.stat().st_ino

    def open_file(path, *arguments, **options):
        if path == main and main.stat().st_ino == bad:
            raise OSError(errno.EIO, "Input/output error")
        return open(path, *arguments, **options)

    monkeypatch.setattr("edge.store.files.mirrored.open", open_file, raising=False)
    assert store.numbered("jobs").get(6)["n"] == 6
    assert "was unreadable" in store.take_notices()[0]


def test_on_a_read_only_disk_the_copy_is_used_and_that_is_said_once(store):
    def read_only(name, arguments):
        if name != "listdir":
            raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    expected = content(store)
    (store.folder / "data-1/numbered/jobs/00000005.json").write_bytes(b"")
    with watching(read_only):
        assert content(store) == content(store) == expected
    (notice,) = store.take_notices()
    assert "is empty" in notice and "read-only" in notice


@pytest.mark.parametrize("vanished", [False, True])
@pytest.mark.parametrize(
    ("file", "jobs_left", "next_id"),
    [("00000003.json", [6, 5, 1], 7), ("00000005.json", [4, 3, 1], 5261), ("index.json", [6, 5, 4, 3, 1], 7)],
)
def test_with_both_halves_gone_it_refuses_until_repaired(store, file, jobs_left, next_id, vanished):
    ruin(store.folder, f"data-1/numbered/jobs/{file}")
    if vanished:
        for path in store.folder.rglob(f"{file}*"):
            path.unlink()
    jobs, before = store.numbered("jobs"), snapshot(store.folder)
    with pytest.raises(DamagedError, match=r"inkmatch restore.*check --repair"):
        list(jobs.newest())
    with pytest.raises(DamagedError):
        jobs.update(3, dict), jobs.add({})
    assert all(path.read_bytes() == before[path][0] for path in store.folder.rglob(f"{file}*"))
    checkup = store.check(repair=True)
    assert [problem.state for problem in checkup.problems] == ["recoverable" if "index" in file else "lost"]
    assert len(checkup.set_aside) == (0 if vanished else 2)
    assert [number for number, _ in jobs.newest()] == jobs_left
    assert jobs.add({}) == next_id
    assert not store.check().problems


def test_a_lost_document_is_not_overwritten_and_its_deleted_version_outlives_it(store):
    sets = store.named("ink_sets")
    ruin(store.folder, "data-1/named/ink_sets/offset-*.json")
    for act in (lambda: sets.get("Offset"), sets.names, lambda: sets.put("Offset", {})):
        with pytest.raises(DamagedError):
            act()
    assert sets.get("胶印") == {"version": 3}
    store.check(repair=True)
    assert sets.names() == ["胶印"]
    sets.undelete("Offset")
    assert sets.get("Offset") == {"version": 1}


def test_one_repair_mends_any_mix_of_damage_and_keeps_all_that_has_a_good_half(store, tmp_path):
    chance = random.Random(3)
    for attempt in range(60):
        copy = Store(shutil.copytree(store.folder, tmp_path / str(attempt)))
        hit = {path for path in sorted(copy.folder.rglob("*.json*")) if chance.random() < 0.55}
        for path in sorted(hit):
            DAMAGE[chance.choice(["emptied", "cut", "zeroed"])](path)
        copy.check(repair=True)
        assert not copy.check().problems
        shards = copy.folder / "data-1/numbered/jobs"
        expected = [
            number
            for number, start in ((6, 5), (5, 5), (4, 3), (3, 3), (1, 1))
            if not {shards / f"{start:08}.json", shards / f"{start:08}.json.copy"} <= hit
        ]
        assert [number for number, _ in content(copy)["jobs"]] == expected
        assert copy.numbered("jobs").add({}) > 6
        for name in copy.named("ink_sets").deleted():
            copy.named("ink_sets").undelete(name)


@pytest.mark.parametrize("index_too", [False, True])
def test_a_repair_that_is_cut_short_can_be_run_again(store, tmp_path, index_too):
    for pattern in ["*/jobs/00000005.json", "*/*/offset*.json", *["*/jobs/index.json"] * index_too]:
        ruin(store.folder / "data-1", pattern)
    for at in itertools.count():
        copy = Store(shutil.copytree(store.folder, tmp_path / str(at)))
        with failing(at, for_good=True) as tried, contextlib.suppress(InkmatchError):
            copy.check(repair=True)
        copy.check(repair=True)
        assert [number for number, _ in content(copy)["jobs"]] == [4, 3, 1]
        assert copy.named("ink_sets").deleted() == ["Offset"]
        assert copy.numbered("jobs").add({}) > 6
        shutil.rmtree(copy.folder)
        if len(tried) <= at:
            break
