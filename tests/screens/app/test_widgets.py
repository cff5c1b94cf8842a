import re

import numpy as np
import pytest

from edge.errors import InkmatchError
from edge.station.colour.tolerance import tolerance_outline
from firmware_bridge.measuring.subject import Subject
from firmware_bridge.pressroom.demo import Bench
from tui.widgets.plots import _wavelengths


def test_wavelengths_stand_apart_at_any_width():
    for width in range(11, 120):
        assert re.fullmatch("400(─+(500─+600|550))?─+700 nm", _wavelengths(width).plain), width


@pytest.mark.parametrize("target", [(50, 0, 0), (30, 20, -60), (85, -5, 90)])
def test_the_ring_is_the_tolerance(target):
    import colour

    ring = [(target[0], a, b) for a, b in tolerance_outline(target, 2.0)]
    assert colour.delta_E(np.array([target] * len(ring)), np.array(ring), "CIE 2000") == pytest.approx(
        2, abs=0.01
    )


def test_the_bench_prints_inks_that_the_user_named():
    def read(ink):
        bench = Bench()
        bench.place(Subject("print", {ink: 20.0}))
        return bench._under_aperture()

    assert read("my warm red 032") == read("Warm Red") != read("Red")
    assert read("洋红") == read("洋红") and min(read("洋红")) < 0.6


def test_the_demo_opens_no_other_port(empty_station):
    bench, other = Bench(pace=0), Bench(pace=0)
    with bench.emulator, other.emulator, bench.instrument(empty_station.store) as instrument:
        with pytest.raises(InkmatchError, match="only its emulated"):
            instrument.choose(other.choice)
        assert instrument.choose(None).port == bench.emulator.port
        assert not other.emulator.requests
