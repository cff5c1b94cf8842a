import ast
import csv
import random

import pytest

from firmware_bridge.errors import InstrumentError, NoAnswer
from firmware_bridge.scales.driver import Scale
from firmware_bridge.scales.makes import MAKES
from firmware_bridge.scales.protocol import Decoder, Weight
from tests.scales import Cable, wired
from tests.support import SHARED, need


def weights(make, *pieces):
    decoder = Decoder(MAKES[make])
    return [found for piece in pieces for found, _ in decoder.feed(piece) if isinstance(found, Weight)]


def reference_lines():
    path = SHARED / "instruments/scale_lines.tsv"
    need(path.exists(), "the reference lines are not here")
    with path.open() as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert len(rows) > 60
    return [row | {"line": ast.literal_eval(row["line"])} for row in rows]


def test_every_reference_line_gives_its_result_whole_or_byte_by_byte():
    for row in reference_lines():
        before = [b"+      1.0 g  \r\n"] * (row["make"] == "sbi")  # a moving load is in the last unit
        for pieces in ([row["line"]], [bytes([byte]) for byte in row["line"]]):
            found = weights(row["make"], *before, *pieces)[len(before) :]
            wanted = [(float(row["grams"]), row["stable"] == "yes")] if row["grams"] else []
            assert [(round(one.grams, 4), one.stable) for one in found] == wanted, row


def test_no_reference_line_that_is_torn_as_the_port_opens_becomes_another_weight():
    for row in reference_lines():
        for cut in range(1, len(row["line"])) if "joined" not in row["meaning"] else ():
            scale = Scale(Cable([(0.01, row["line"][cut:])]), MAKES[row["make"]])
            with pytest.raises(InstrumentError):
                scale.weight()


@pytest.mark.parametrize("make", MAKES)
@pytest.mark.parametrize("unit, step", [("g", 0.01), ("g", 2), ("kg", 0.0001), ("lb", 0.001), ("oz", 0.01)])
def test_each_driver_reads_its_emulator(make, unit, step):
    scale, emulator, cable = wired(make, step=step)
    emulator.unit = unit
    for grams in (1234.56, 0, -12.3):
        emulator.put(grams)
        found = scale.weight()
        assert found.stable
        assert found.grams == pytest.approx(grams, abs=max(found.step, step) / 2 + 1e-6)
    emulator.pour(500, seconds=5)
    assert not scale.weight().stable
    assert set(cable.written) == set(MAKES[make].requests[:1])


@pytest.mark.parametrize("make", MAKES)
def test_what_is_no_load_never_becomes_grams(make):
    for change, cause in (
        (lambda one: one.put(31_000), "overloaded"),
        (lambda one: one.put(-1000), "below its range"),
        (lambda one: setattr(one, "unit", "PC"), "no mass"),
        (lambda one: one.switch("error"), "error|No weight"),
        (lambda one: one.switch("silence"), "No weight"),
    ):
        scale, emulator, _ = wired(make)
        change(emulator)
        with pytest.raises(InstrumentError, match=cause):
            scale.weight()


@pytest.mark.parametrize("make", MAKES)
@pytest.mark.parametrize("fault", ["split", "truncate", "garbage", "duplicate", "parity", "lost"])
def test_a_bad_line_gives_the_right_weight_or_none(make, fault):
    scale, emulator, _ = wired(make, seed=1)
    emulator.put(-142.63)
    chance, found = random.Random(2), []
    for _ in range(60):
        emulator.switch(fault, chance.random() < 0.5)
        try:
            found.append(scale.weight().grams)
        except InstrumentError:
            continue
    assert set(found) == {-142.63}
    assert len(found) > 15


@pytest.mark.parametrize("make", MAKES)
def test_a_scale_that_streams_is_sent_nothing(make):
    scale, emulator, cable = wired(make, streaming=True)
    emulator.put(5)
    assert {scale.weight().grams for _ in range(30)} == {5}
    assert cable.written == []


def test_of_gross_tare_and_net_the_net_counts():
    lines = (b"G#    +   150.00 g  \r\n", b"T     +    50.00 g  \r\n", b"N     +   100.00 g  \r\n")
    script = [(start + 0.18 * at, line) for start in (1.1, 2.1) for at, line in enumerate(lines)]
    scale = Scale(Cable(script), MAKES["sbi"])
    assert [scale.weight().grams, scale.weight().grams] == [100, 100]
    only_gross = [(1.1 + 0.2 * at, lines[0]) for at in range(5)]
    assert Scale(Cable(only_gross), MAKES["sbi"]).weight().grams == 150


def test_a_moving_load_has_no_mass_until_a_unit_was_seen():
    with pytest.raises(InstrumentError, match="no unit"):
        Scale(Cable([(1.1, b"+   123.56    \r\n")]), MAKES["sbi"]).weight()
    assert weights("sbi", b"+    1.000 kg \r\n+    1.500    \r\n")[1] == (1500, False, 1)
    assert weights("sbi", b"+      235 pcs\r\n+      236    \r\n") == []


def test_an_ohaus_that_refuses_one_request_is_asked_the_other():
    cable = Cable([(1.05, b"ES\r\n"), (1.3, b"      12.50 g\r\n")])
    assert Scale(cable, MAKES["ohaus"]).weight().grams == 12.5
    assert cable.written == [b"IP\r\n", b"P\r\n"]


def test_a_cas_device_number_may_equal_a_line_end():
    assert [
        one.grams for one in weights("stream", b"ST,GS,\r\x8a,000013.5 kg\r\nST,GS,\n\xc4,-00001.5 kg\r\n")
    ] == [13500, -1500]


def test_endless_noise_ends_in_an_error():
    noise = [(at / 100, b"7" * 500) for at in range(1000)]
    with pytest.raises(NoAnswer):
        Scale(Cable(noise), MAKES["ohaus"]).weight()


def test_an_ohaus_mark_of_movement_needs_no_space_around_it():
    found = weights("ohaus", b"   12.5 g?\r\n   12.5 g ?NET\r\n")
    assert [(one.grams, one.stable) for one in found] == [(12.5, False)] * 2
