import contextlib
import threading

import pytest

from edge.errors import InkmatchError
from edge.store import Store
from edge.store.files.disk import remove_for_good


@pytest.mark.parametrize("turn", range(10))
def test_a_writer_cannot_bring_back_a_store_that_was_removed_for_good(tmp_path, turn):
    store, saving, stop = Store(tmp_path / "demo" / "store"), threading.Event(), threading.Event()

    def save():
        while not stop.is_set():
            with contextlib.suppress(InkmatchError):
                store.numbered("jobs").add({"turn": turn})
            saving.set()

    writer = threading.Thread(target=save)
    writer.start()
    saving.wait()
    remove_for_good(tmp_path / "demo")
    stop.set()
    writer.join()
    with pytest.raises(InkmatchError):
        store.named("papers").put("Kraft", {})
    assert not list(tmp_path.iterdir())
