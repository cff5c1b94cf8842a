"""What we take from Textual's private parts. A failure here after an upgrade names the use to adapt."""

import gc
import weakref

import pytest
from textual._styles_cache import StylesCache
from textual.color import Color

from tui.app.textual_internals import DiscreetApp, free_closed_widgets


class Faulty(DiscreetApp):
    def __init__(self, in_a_worker):
        super().__init__()
        self._in_a_worker = in_a_worker

    async def on_mount(self):
        async def fail():
            raise KeyError("Secret")

        if self._in_a_worker:
            self.run_worker(fail())
        else:
            await fail()


@pytest.mark.parametrize("in_a_worker", [False, True])
def test_a_bug_is_kept_for_the_caller_and_not_printed(in_a_worker, capfd):
    app = Faulty(in_a_worker)
    app.run(headless=True)
    assert isinstance(app.failure, KeyError) and "Secret" not in "".join(capfd.readouterr())


def test_the_lines_of_a_closed_widget_are_freed():
    cache = StylesCache()
    cache.get_inner_outer(Color(0, 0, 0), Color(1, 1, 1))
    kept = weakref.ref(cache)
    del cache
    gc.collect()
    assert kept(), "Textual frees them by itself now"
    free_closed_widgets()
    gc.collect()
    assert kept() is None
