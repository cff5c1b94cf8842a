"""The commands backup, restore and check."""

import itertools
import json
import random
import time
import zipfile

import pytest

from edge.errors import InkmatchError
from edge.store import Store
from edge.store.files.sealing import seal, unseal
from edge.store.upkeep import restoring
from edge.store.upkeep.backup import MANIFEST
from tests.store.helpers import content, failing, ruin, snapshot
from tests.support import inkmatch, inkmatch_json

SHARD = "numbered/jobs/00000003.json"


@pytest.fixture
def backup(store, tmp_path):
    return store.backup(tmp_path / "backup.zip").file


def test_a_backup_moves_everything_to_another_station(store, tmp_path, monkeypatch):
    monkeypatch.setattr(time, "time", lambda: 5.0)
    before = snapshot(store.folder)
    made = inkmatch_json("backup", tmp_path)
    assert made["records"] == {"ink_sets": 2, "jobs": 5}
    assert snapshot(store.folder) == before
    assert inkmatch_json("backup", tmp_path)["file"].endswith("inkmatch-backup-0002.zip")
    other = Store(tmp_path / "other")
    restored = inkmatch_json("--data", other.folder, "restore", made["file"])
    assert restored == {"records": made["records"], "earlier_data": None, "lost": []}
    assert content(other) == content(store)
    other.named("ink_sets").undelete("Offset")
    assert other.named("ink_sets").get("Offset") == {"version": 1}


def test_a_restore_can_be_undone_and_reuses_no_number(store, backup):
    old = content(store)
    assert (store.numbered("jobs").add({}), store.numbered("targets").add({})) == (7, 1)
    new = content(store)
    earlier = inkmatch_json("restore", backup)["earlier_data"]
    assert content(store) == old
    assert (store.numbered("jobs").add({}), store.numbered("targets").add({})) == (8, 2)
    assert inkmatch_json("check")["earlier_data"] == [earlier]
    assert "Restore that folder to go back" in inkmatch("restore", earlier).out
    assert content(store) == new
    assert store.numbered("jobs").add({}) == 9


def test_a_restore_works_on_a_ruined_store(store, backup):
    expected = content(store)
    for path in store.folder.rglob("*.json*"):
        path.write_bytes(b"")
    store.restore(backup)
    assert content(store) == expected


@pytest.mark.parametrize(
    "pattern", [SHARD, "format.json", "*/jobs/index.json", "*/*/offset*.json", "*/*/*/*.json"]
)
def test_a_failing_card_is_backed_up_as_far_as_it_goes(store, tmp_path, pattern):
    ruin(store.folder / "data-1", pattern)
    made = store.backup(tmp_path)
    other = Store(tmp_path / "other")
    lost = [problem.file for problem in other.restore(made.file).lost]
    assert len(made.problems) == 1
    assert lost == [problem.file for problem in made.problems if problem.state == "lost"]
    store.check(repair=True)
    assert content(other) == content(store)
    assert not other.check().problems


def test_a_backup_replaces_nothing_unasked_and_never_with_less(store, backup, tmp_path):
    assert "already exists" in inkmatch("backup", backup).err
    assert inkmatch("backup", backup, "--force").status == 0
    assert "no folder" in inkmatch("backup", tmp_path / "usb/b.zip").err
    assert "inside the store" in inkmatch("backup", store.folder).err
    assert "Nothing is stored" in inkmatch("--data", tmp_path / "typo", "backup", backup, "--force").err
    whole = backup.read_bytes()
    ruin(store.folder / "data-1", SHARD)
    assert "may still hold" in inkmatch("backup", backup, "--force").err
    assert backup.read_bytes() == whole
    outcome = inkmatch("backup", tmp_path)
    assert outcome.status == 1 and "lacks what is lost" in outcome.err


def test_a_backup_that_fails_leaves_a_whole_file(store, backup):
    whole = backup.read_bytes()
    for at in itertools.count():
        try:
            with failing(at):
                store.backup(backup, overwrite=True)
            break
        except InkmatchError:
            assert backup.read_bytes() == whole
            assert not list(backup.parent.glob(".*"))
    assert at > 3


def rewritten(backup, change):
    with zipfile.ZipFile(backup) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(files.pop(MANIFEST))
    change(files)
    with zipfile.ZipFile(backup, "w") as archive:
        for name, data in {MANIFEST: json.dumps({**manifest, "files": list(files)}), **files}.items():
            archive.writestr(name, data)


def resealed(file, records):
    return lambda files: files.update(
        {file: seal(unseal(files[file], file).about, {"records": records}).content}
    )


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda files: files.update({"../../outside.json": b"{}"}), "no file of a store"),
        (lambda files: files.update({"/named/papers/a.json": b"{}"}), "no file of a store"),
        (lambda files: files.update({SHARD: files[SHARD].replace(b'"n":3', b'"n":8')}), "damaged"),
        (lambda files: files.pop(SHARD), "is missing"),
        (lambda files: files.clear(), "no inkmatch data"),
        (resealed(SHARD, {"3": {"record": 5}}), "malformed"),
        (resealed("numbered/jobs/index.json", {"1": {"record": {"starts": ["x"]}}}), "malformed"),
    ],
)
def test_a_bad_backup_is_refused(store, backup, change, reason):
    before = snapshot(store.folder / "data-1")
    rewritten(backup, change)
    outcome = inkmatch("restore", backup)
    assert outcome.status == 1 and reason in outcome.err
    assert snapshot(store.folder / "data-1") == before
    assert sorted(path.name for path in store.folder.iterdir()) == ["data-1", "locks"]


@pytest.mark.parametrize("limit", ["MOST_FILES", "MOST_BYTES", "LARGEST_FILE"])
def test_an_oversized_backup_is_refused(backup, monkeypatch, limit):
    monkeypatch.setattr(restoring, limit, 3)
    assert "it passes" in inkmatch("restore", backup).err


def test_what_is_no_backup_is_refused(store, tmp_path):
    (tmp_path / "notes.txt").write_text("hello")
    zipfile.ZipFile(tmp_path / "empty.zip", "w").close()
    before = snapshot(store.folder)
    for name, reason in [
        ("none", "no backup file"),
        ("notes.txt", "no inkmatch backup"),
        ("empty.zip", "not an inkmatch backup"),
        (".", "no inkmatch data"),
    ]:
        assert reason in inkmatch("restore", tmp_path / name).err
    assert snapshot(store.folder) == before


def test_a_mangled_backup_restores_exactly_or_not_at_all(store, backup, tmp_path):
    chance, whole, expected, refused = random.Random(4), backup.read_bytes(), content(store), 0
    for attempt in range(300):
        data = bytearray(whole)
        place = chance.randrange(len(data))
        data[place : place + chance.choice([1, 1, 1, 4, 9999])] = chance.randbytes(1)
        backup.write_bytes(data)
        other = Store(tmp_path / str(attempt))
        try:
            other.restore(backup)
        except InkmatchError:
            refused += 1
            assert not other.folder.exists()
        else:
            assert content(other) == expected
    assert refused > 150


def test_check_tells_what_is_wrong_and_what_to_do(store):
    assert "No damage found" in inkmatch("check").out
    (store.folder / "data-1" / SHARD).write_bytes(b"")
    outcome = inkmatch("check")
    assert outcome.status == 1 and f"{SHARD} is empty" in outcome.out and "nothing is lost" in outcome.err
    assert "Repaired in full" in inkmatch("check", "--repair").out
    ruin(store.folder / "data-1", SHARD)
    outcome = inkmatch("check", "--json")
    assert outcome.status == 1 and not json.loads(outcome.out)["ok"] and "inkmatch restore" in outcome.err
    repaired = inkmatch_json("check", "--repair")
    assert "from number 3" in repaired["problems"][0]["message"] and len(repaired["set_aside"]) == 3
    assert inkmatch_json("check")["problems"] == []


def test_a_file_in_place_of_the_folder_is_explained(tmp_path):
    (tmp_path / "file").touch()
    outcome = inkmatch("--data", tmp_path / "file", "check")
    assert outcome.status == 1 and "a file stands where a folder should be" in outcome.err


def test_an_unpacked_backup_and_a_copied_store_restore_too(store, backup, tmp_path):
    with zipfile.ZipFile(backup) as archive:
        archive.extractall(tmp_path / "unpacked")
    for source in (tmp_path / "unpacked", store.folder):
        other = Store(tmp_path / f"from {source.name}")
        assert other.restore(source).lost == []
        assert content(other) == content(store)
