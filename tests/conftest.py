import os

# Two test workers on two cores gain nothing from more threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

from tests.support import SHARED, need


@pytest.fixture(scope="session")
def shared():
    """The folder of real measurements and recordings beside the checkout."""
    need(SHARED.is_dir(), "../shared is absent")
    return SHARED


@pytest.fixture(autouse=True)
def _own_store(tmp_path, tmp_path_factory, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path_factory.getbasetemp() / "state"))
    monkeypatch.setenv("INKMATCH_DATA", str(tmp_path / "store"))
    monkeypatch.setenv("INKMATCH_INSTRUMENT", "none")  # discovery must never look at real devices
