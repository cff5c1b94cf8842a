import json
from dataclasses import replace

import pytest

from edge.errors import InkmatchError
from edge.station.recipes.conditions import Conditions
from edge.station.recipes.matching import Matcher
from firmware_bridge.pressroom.press import VirtualPress
from firmware_bridge.pressroom.press_inks import CREAM
from tests.pressroom import de00, few_bases, ladders, sample


@pytest.fixture
def press():
    return VirtualPress(inks=few_bases())


@pytest.fixture
def small(station, press):
    return station.ink_sets.add_samples("small", ladders(press, (2, 10, 30, 60, 100)))


def test_adding_the_same_samples_again_changes_nothing(station, small):
    again = station.ink_sets.add_samples("small", [small.substrate, *(one.sample for one in small.samples)])
    assert again.record == small.record


def test_an_ink_is_recognised_in_another_case(station, press, small):
    grown = station.ink_sets.add_samples("small", [sample(press.measure({"Black": 5}), {"BLACK": 5})])
    assert (grown.inks, len(grown.ladder("Black"))) == (small.inks, 6)


def test_a_suspect_can_be_excluded_or_kept(station, press, small):
    (suspect,) = station.ink_sets.add_samples(
        "small", [sample(press.measure({"Black": 40}), {"Black": 20})]
    ).suspects
    excluded = station.ink_sets.judge("small", [suspect.number], exclude=True)
    assert (excluded.suspects, len(excluded.ladder("Black"))) == ([], 5)
    assert excluded.record["fit"] == small.record["fit"]
    kept = station.ink_sets.judge("small", [suspect.number], exclude=False)
    assert not kept.samples[-1].suspect
    assert len(kept.ladder("Black")) == 6


def test_a_refused_change_leaves_the_set_as_it_was(station, press, small):
    with pytest.raises(InkmatchError, match="another paper"):
        station.ink_sets.add_samples(
            "small", [sample(press.measure({"Black": 5}), {"Black": 5}), sample(CREAM * 0.8)]
        )
    with pytest.raises(InkmatchError, match='no sample of "Yellow"'):
        station.ink_sets.judge("small", range(1, 6), exclude=True)
    with pytest.raises(InkmatchError, match="48 inks at most"):
        station.ink_sets.add_samples("small", [sample(CREAM, {str(ink): 1}) for ink in range(60)])
    assert station.ink_sets.get("small").record == small.record


def test_a_set_needs_its_paper(station, press):
    with pytest.raises(InkmatchError, match="bare paper is missing"):
        station.ink_sets.add_samples("new", ladders(press)[1:])
    assert "new" not in station.ink_sets.names()


def test_one_print_gives_a_new_deliverys_strength(station, press, small):
    target = press.ideal({"Rubine": 30, "Yellow": 10})
    press.strengths["Rubine"] = 0.8
    delivery = station.ink_sets.delivery_strength("small", "Rubine", 20, sample(press.ideal({"Rubine": 20})))
    assert (delivery.strength, delivery.warnings) == (pytest.approx(0.8, abs=0.02), ())
    ink_set = station.ink_sets.set_details("small", "Rubine", strength=delivery.strength)
    assert de00(target, press.ideal(Matcher(ink_set, Conditions()).match(sample(target))[0].inks)) < 1
    with pytest.raises(InkmatchError, match="does not look like"):
        station.ink_sets.delivery_strength("small", "Rubine", 20, sample(press.ideal({"Yellow": 20})))


def test_an_exported_set_comes_back_unchanged(station, small, tmp_path):
    station.ink_sets.set_details("small", "Black", price=12.5, stock=900, strength=1.1)
    before = station.ink_sets.judge("small", [3], exclude=True)
    station.ink_sets.export("small", tmp_path / "set.json")
    station.ink_sets.delete("small")
    after = station.ink_sets.import_files([tmp_path / "set.json"], None)
    assert (after.name, after.inks, after.substrate) == ("small", before.inks, before.substrate)
    assert [one._replace(error=0) for one in after.samples] == [
        one._replace(error=0) for one in before.samples
    ]
    assert (after.details("Black"), after.record["fit"]) == (before.details("Black"), before.record["fit"])


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: text[:-50],
        lambda text: text.replace('"version": 1', '"version": 2'),
        lambda text: text.replace('"reflectance": [', '"reflectance": [NaN, ', 1),
        lambda text: text.replace('{"Black": 2', '{"Black": 200'),
        lambda text: json.dumps(json.loads(text) | {"samples": [7]}),
        lambda text: '{"a":' * 100_000,
        lambda text: "{}",
    ],
)
def test_a_spoilt_export_is_refused(station, tmp_path, spoil):
    path = tmp_path / "set.json"
    station.ink_sets.export("press", path)
    path.write_text(spoil(path.read_text().replace('{"Black": 1.0', '{"Black": 2')))
    with pytest.raises(InkmatchError, match=r"set\.json"):
        station.ink_sets.import_files([path], "new")


def test_a_set_is_built_step_by_step_with_a_break(station, press):
    station.drafts.start("new", ["Yellow", "Black"], (0.1, 10, 100), batch=20)
    while step := station.drafts.get("new").next_step:
        if step.number == 2:
            step = station.drafts.reweigh("new", 2, 2.2, 17.8).steps[2]
        assert all(grams >= 0.1 for _, grams in step.pour.lines)
        station.drafts.record("new", step.number, sample(press.measure(step.pour.percents)))
    ink_set = station.drafts.finish("new")
    assert [one.inks["Yellow"] for one in ink_set.ladder("Yellow")] == [0.1, 11, 100]
    assert station.drafts.names() == []


def test_targets_keep_their_order_and_are_not_doubled(station, press):
    samples = [replace(one, inks={}) for one in ladders(press)]
    assert len(station.targets.add(samples)) == len(samples)
    assert station.targets.add(samples) == []
    assert [target.sample for target in station.targets.all()] == samples


def test_a_paper_measured_again_can_be_brought_back(station):
    first = station.papers.add("Cream", sample(CREAM))
    station.papers.add("Cream", sample(CREAM * 0.9))
    station.papers.undelete("Cream")
    assert station.papers.get("Cream") == first


def test_the_same_readings_with_fewer_decimals_are_not_added(station, small):
    samples = [small.substrate, *(one.sample for one in small.samples)]
    rounded = [
        replace(one, reflectance=tuple(round(value, 4) for value in one.reflectance)) for one in samples
    ]
    assert station.ink_sets.add_samples("small", rounded).record == small.record
