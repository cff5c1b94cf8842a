"""The store on a healthy disk."""

import math
import os
import random
import stat
import subprocess
import sys
from itertools import islice

import pytest
from tinydb import TinyDB

from edge.errors import InkmatchError
from edge.store import Store
from edge.store.files import sealing
from edge.store.files.mirrored import MirroredFile
from tests.store.helpers import content, snapshot
from tests.support import ROOT

pytestmark = pytest.mark.usefixtures("quick_disk")


def test_the_folder_comes_from_the_environment(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "xdg"))
    assert Store(None).folder == tmp_path / "store"
    monkeypatch.setenv("INKMATCH_DATA", "")
    assert Store(None).folder == tmp_path / "xdg/inkmatch"
    monkeypatch.setenv("XDG_DATA_HOME", "relative")
    assert Store(None).folder == tmp_path / ".local/share/inkmatch"


def test_reading_an_absent_store_creates_nothing(tmp_path):
    store = Store(tmp_path / "none")
    assert not any(content(store).values())
    assert store.named("papers").get("a") is store.numbered("jobs").get(1) is None
    assert not store.check(repair=True).problems
    assert not store.folder.exists()


def test_reading_changes_nothing(store):
    before = snapshot(store.folder)
    assert len(content(Store(store.folder))["jobs"]) == 5
    assert store.check().records == {"ink_sets": 2, "jobs": 5}
    assert snapshot(store.folder) == before


def test_any_text_is_a_name(tmp_path):
    names = [
        "",
        ".",
        "..",
        "../../x",
        "/etc/x",
        "a/b",
        "Red",
        "red",
        "红",
        "é" * 5000,
        "a\0,\nb",
        "\udc80",
        " ",
    ]
    papers = Store(tmp_path / "store").named("papers")
    for name in names:
        papers.put(name, {"name": name})
    assert sorted(papers.names()) == sorted(names)
    assert [papers.get(name)["name"] for name in names] == names
    assert os.listdir(tmp_path) == ["store"]
    assert not Store(tmp_path / "store").check().problems


def test_plain_tinydb_opens_the_files(store):
    with TinyDB(store.folder / "data-1/numbered/jobs/00000003.json", access_mode="r") as database:
        assert database.table("records").get(doc_id=4)["record"]["n"] == 4


@pytest.mark.parametrize("value", [math.nan, [math.inf], {1, 2}, b"x"])
def test_what_json_cannot_hold_is_refused(store, value):
    before = content(store)
    for save in (
        lambda: store.named("ink_sets").put("Offset", {"v": value}),
        lambda: store.numbered("jobs").add({"v": value}),
        lambda: store.numbered("jobs").update(1, lambda old: {"v": value}),
    ):
        with pytest.raises(InkmatchError, match="finite number"):
            save()
    assert content(store) == before


def test_a_change_that_fails_leaves_all_as_it_was(store):
    def change(old):
        old.clear()
        raise FileNotFoundError("the caller's own")

    before = content(store)
    for records, key in ((store.named("ink_sets"), "Offset"), (store.numbered("jobs"), 1)):
        with pytest.raises(FileNotFoundError):
            records.update(key, change)
        with pytest.raises(TypeError):
            records.update(key, lambda old: None)
    assert content(store) == before


def test_a_change_may_save_a_neighbour(store):
    jobs = store.numbered("jobs")
    jobs.update(5, lambda old: {"other": jobs.update(6, lambda _: {"n": 60})})
    assert (jobs.get(5), jobs.get(6)) == ({"other": {"n": 60}}, {"n": 60})


def test_every_deleted_version_of_a_name_can_come_back(store):
    sets = store.named("ink_sets")
    sets.delete("Offset")
    assert (sets.get("Offset"), sets.names(), sets.deleted()) == (None, ["胶印"], ["Offset"])
    sets.put("Offset", {"version": 3})
    seen = []
    for _ in range(3):
        sets.undelete("Offset")
        seen.append(sets.get("Offset")["version"])
    assert seen == [2, 1, 3]
    assert "kept among the deleted" in store.take_notices()[0]


def test_mistaken_names_and_numbers_are_explained(store):
    sets, jobs = store.named("ink_sets"), store.numbered("jobs")
    for act, message in [
        (lambda: sets.delete("offset"), 'no ink set named "offset"'),
        (lambda: sets.undelete("胶印"), "no deleted ink set"),
        (lambda: jobs.delete(0), "no job 0"),
        (lambda: jobs.update(7, dict), "no job 7"),
        (lambda: jobs.update(2, dict), "Job 2 is deleted"),
        (lambda: jobs.undelete(1), "Job 1 is not deleted"),
    ]:
        with pytest.raises(InkmatchError, match=message):
            act()


def test_two_handles_behave_like_one_dict(tmp_path):
    chance = random.Random(1)
    handles = [Store(tmp_path / "store").numbered("jobs") for _ in range(2)]
    live, deleted = {}, {}
    for step in range(600):
        jobs, record = chance.choice(handles), {"step": step, "text": "x" * chance.choice([0, 9, 9000])}
        action = chance.choice(["add", "add", "update", "delete", "undelete"])
        if action == "add":
            number = jobs.add(record)
            assert number == len(live) + len(deleted) + 1
            live[number] = record
        elif action == "undelete" and deleted:
            jobs.undelete(number := chance.choice(list(deleted)))
            live[number] = deleted.pop(number)
        elif action == "delete" and live:
            jobs.delete(number := max(live))
            deleted[number] = live.pop(number)
        elif live:
            number = chance.choice(list(live))
            live[number] = jobs.update(number, lambda old, record=record: {**record, "was": old["step"]})
    assert list(jobs.newest()) == sorted(live.items(), reverse=True)
    assert jobs.deleted() == sorted(deleted.items(), reverse=True)
    assert all(jobs.get(number) == live.get(number) for number in range(-1, 300))


def test_order_ignores_the_clock(store):
    before = content(store)
    for age, path in enumerate(sorted(store.folder.rglob("*"), reverse=True)):
        os.utime(path, (age, age))
    assert content(Store(store.folder)) == before
    assert store.numbered("jobs").add({}) == 7


def test_recent_work_never_opens_old_shards(store, monkeypatch):
    opened, glance = set(), MirroredFile.glance
    monkeypatch.setattr(MirroredFile, "glance", lambda pair: opened.add(pair.main.name) or glance(pair))
    jobs = store.numbered("jobs")
    assert [number for number, _ in islice(jobs.newest(), 2)] == [6, 5]
    jobs.update(6, dict)
    jobs.add({})
    assert opened == {"format.json", "index.json", "00000005.json", "00000007.json"}


def test_a_later_release_migrates_as_it_reads_and_this_one_then_refuses(store, monkeypatch):
    def rename_n(file, tables):
        for entry in tables["records"].values():
            if "n" in entry["record"]:
                entry["record"]["number"] = entry["record"].pop("n")
        return tables

    with monkeypatch.context() as later:
        later.setattr(sealing, "FORMAT", 3)
        later.setitem(sealing.MIGRATIONS, 2, rename_n)
        before = snapshot(store.folder)
        assert store.numbered("jobs").get(1)["number"] == 1
        assert snapshot(store.folder) == before
        store.numbered("jobs").update(3, dict)
        assert store.numbered("jobs").get(4)["number"] == 4
        backup = store.backup(store.folder.parent).file
    before = snapshot(store.folder)
    for act in (
        lambda: content(store),
        lambda: store.named("papers").put("a", {}),
        lambda: store.numbered("jobs").add({}),
        lambda: store.check(repair=True),
        lambda: store.backup(store.folder.parent),
        lambda: store.restore(backup),
        lambda: Store(store.folder.with_name("other")).restore(backup),
    ):
        with pytest.raises(InkmatchError, match="format 3, from a newer inkmatch"):
            act()
    assert snapshot(store.folder) == before


def test_a_newer_format_is_not_mistaken_for_damage(store):
    (store.folder / "data-1/format.json").write_text('{"about": {"1": {"format": 7}}}')
    before = snapshot(store.folder)
    with pytest.raises(InkmatchError, match="format 7"):
        content(store)
    assert snapshot(store.folder) == before


def test_a_folder_shared_by_a_group_stays_shared(tmp_path):
    (folder := tmp_path / "shared").mkdir()
    folder.chmod(0o2775)
    Store(folder).numbered("jobs").add({})
    assert {stat.S_IMODE(path.stat().st_mode) for path in folder.rglob("*") if path.is_dir()} == {0o2775}


def test_importing_the_store_is_light():
    code = "import sys, edge.store; print(*{'numpy', 'edge.store.upkeep.inventory'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == ""
