"""Several logins and threads at once."""

import json
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from edge.errors import InkmatchError
from edge.store import Store
from edge.store.files import locks
from tests.store.helpers import PADDING
from tests.support import ROOT


def test_500_kills_of_two_writers_lose_no_confirmed_save(tmp_path):
    command = [sys.executable, "-m", "tests.store.killing", tmp_path / "store", "500"]
    outcome = json.loads(subprocess.check_output(command, cwd=ROOT))
    assert outcome["lost"] == outcome["damage"] == []
    assert outcome["confirmed"] > 20 and outcome["mid_save"] > 5


def test_threads_lose_no_update_while_backups_and_checks_see_a_whole_store(tmp_path, quick_disk):
    store = Store(tmp_path / "store")
    jobs, settings = store.numbered("jobs"), store.named("settings")

    def write(_):
        settings.update("count", lambda old: {"n": (old or {"n": 0})["n"] + 1})
        return jobs.add({"text": PADDING})

    write(0)
    with ThreadPoolExecutor(4) as pool:
        numbers = pool.map(write, range(99))
        for _ in range(4):
            assert not store.check().problems
            other = Store(tmp_path / "other")
            count = other.restore(store.backup(tmp_path).file).records["jobs"]
            assert [number for number, _ in other.numbered("jobs").newest()] == list(range(count, 0, -1))
        assert sorted(numbers) == list(range(2, 101))
    assert settings.get("count") == {"n": 100}
    assert not store.take_notices()


@contextmanager
def refitting(store):
    begun, finish = threading.Event(), threading.Event()

    def refit(_):
        begun.set()
        finish.wait()
        return {"version": "refitted"}

    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(Store(store.folder).named("ink_sets").update, "Offset", refit)
        try:
            assert begun.wait(60)
            yield
        finally:
            finish.set()
        future.result()


def test_a_refit_holds_up_only_changes_to_its_own_ink_set(store, tmp_path, monkeypatch):
    sets = store.named("ink_sets")
    backup = store.backup(tmp_path).file
    with refitting(store):
        monkeypatch.setattr(locks, "PATIENCE", 0)
        store.numbered("jobs").update(6, lambda _: {"trial": 1})
        sets.put("胶印", {})
        assert sets.get("Offset") == {"version": 2}
        assert store.backup(tmp_path).records["ink_sets"] == 2
        for act in (lambda: sets.delete("Offset"), lambda: store.restore(backup)):
            with pytest.raises(InkmatchError, match="Another login"):
                act()
    assert sets.get("Offset") == {"version": "refitted"}
    assert store.numbered("jobs").get(6) == {"trial": 1}
