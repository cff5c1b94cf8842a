"""What we take from Textual's private parts. A failure here after an upgrade names the use to adapt."""

import gc
import weakref

import pytest
from textual._styles_cache import StylesCache
from textual.color import Color
from textual.drivers import linux_driver
from textual.events import MouseDown, MouseUp

from tui.app.textual_internals import DiscreetApp, free_closed_widgets, harden_input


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


def test_a_click_is_read_in_both_forms_and_from_a_terminal_without_pixels():
    harden_input()
    told_its_size = "\x1b[48;24;80;0;0t"
    for click in ("\x1b[<0;10;7M\x1b[<0;10;7m", "\x1b[M *'\x1b[M#*'"):
        _, down, up = linux_driver.XTermParser().feed(told_its_size + click)
        assert [(type(one), one.x, one.y) for one in (down, up)] == [(MouseDown, 9, 6), (MouseUp, 9, 6)]


def test_a_fault_in_reading_the_terminal_is_not_passed_over():
    class Panicking(DiscreetApp):
        def on_mount(self):
            self.panic("Secret")

    app = Panicking()
    app.run(headless=True)
    assert "terminal" in str(app.failure)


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
