import json
import shutil
import sys
from pathlib import Path

import pytest

from edge.store import Store
from tests.firmware_bridge.rig import BLUE, Machine


@pytest.fixture(autouse=True)
def programs(tmp_path, monkeypatch):
    """The only folder on PATH, so that no test can start the real spotread by accident."""
    folder = tmp_path / "bin"
    folder.mkdir()
    for name in ("setpriv", "stdbuf", "unshare"):
        if found := shutil.which(name):
            (folder / name).symlink_to(found)
    monkeypatch.setenv("PATH", str(folder))
    monkeypatch.setenv("INKMATCH_INSTRUMENT", "none")
    return folder


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "store")


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


class FakeSpotread:
    def __init__(self, folder):
        self.folder = folder
        self.set()

    def set(self, **settings):
        draft = self.folder / "draft"
        draft.write_text(json.dumps({"factors": BLUE, **settings}))
        draft.replace(self.folder / "settings")

    def log(self, kind):
        path = self.folder / "log"
        entries = [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []
        return [entry[kind] for entry in entries if kind in entry]

    def living(self):
        return [pid for pid in self.log("pid") if _runs(pid)]


def _runs(pid):
    try:
        return b"spotread" in Path(f"/proc/{pid}/cmdline").read_bytes()
    except OSError:
        return False


@pytest.fixture
def spotread(programs):
    script = programs / "spotread"
    script.write_text(f"#!{sys.executable} -IS\n" + Path(__file__).with_name("fake_spotread.py").read_text())
    script.chmod(0o755)
    return FakeSpotread(programs)
