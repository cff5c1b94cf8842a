import csv

import numpy as np
import pytest

from edge.core.colour.viewing import Viewing
from edge.errors import InkmatchError
from edge.formats import read_samples
from edge.samples import Sample
from edge.station.runs.ramp_draft import RampDrafts
from edge.station.runs.tints import ramp_of, ramps_in, write_plate_curves
from edge.store import Store


def grey(name, lightness):
    return Sample(name, lab=(lightness, 0, 0))


def test_a_chart_made_to_be_linear_is_linear(shared):
    ramps, warnings = ramps_in(read_samples(shared / "data/charts/aptec_offset_linear_ctv.txt"))
    assert ([ramp.name for ramp in ramps], warnings) == (["Cyan", "Magenta", "Yellow", "Black"], [])
    for ramp in ramps:
        assert len(ramp.steps) > 20
        assert max(abs(step.sctv - step.nominal) for step in ramp.steps) < 0.03
        assert max(abs(tone - dot) for tone, dot in ramp.plate_curve()) < 0.05


def test_the_check_values_of_a_real_spot_ink_hold(shared):
    (ramp,), _ = ramps_in(read_samples(shared / "data/charts/spot_turquoise_ramp.txt"))
    steps = [step for step in ramp.steps if step.nominal in (25, 50, 80)]
    assert [step.sctv for step in steps] == pytest.approx([22.74, 46.54, 76.59], abs=0.02)
    assert [step.murray_davies for step in steps] == pytest.approx([36.77, 64.36, 89.75], abs=0.01)
    assert ramp.band == "620 nm"


def test_tone_value_follows_the_standards_formula_on_xyz():
    paper, solid = np.linspace(0.7, 0.9, 31), 0.05 + 0.6 * np.exp(-(((np.arange(31) - 8) / 5) ** 2))
    spectra = np.array([paper, 0.6 * paper + 0.4 * solid, solid])
    values = 116 * np.cbrt(Viewing().xyz(spectra) / Viewing().white) - 16
    ramp = ramp_of(
        "Blue", {step: [Sample("", tuple(one))] for step, one in zip((0, 40, 100), spectra, strict=True)}
    )
    distances = np.linalg.norm(values - values[0], axis=1)
    assert ramp.steps[1][1:] == pytest.approx((100 * distances[1] / distances[2], 40))


@pytest.mark.parametrize(
    ("names", "ink"),
    [
        (["0", "50", "100"], "Spot colour"),
        (["Paper", "PMS 185 50%", "PMS 185 100 %"], "PMS 185"),
        (["substrate", "50% Teal", "Solid"], "Teal"),
        (["Teal_0", "Teal_50,0", "Teal solid"], "Teal"),
        (["C0", "C50", "C100"], "C"),
    ],
)
def test_a_ramp_is_known_by_its_names(names, ink):
    (ramp,), _ = ramps_in(
        [grey(name, lightness) for name, lightness in zip(names, (90, 70, 40), strict=True)]
    )
    assert (ramp.name, ramp.steps[1][:2]) == (ink, (50, pytest.approx(40)))


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (["Paper", "Teal 50"], "lack the solid"),
        (["Teal 50", "Teal 100"], "lack the bare paper"),
        (["Red", "Green"], "no ramp"),
        (["Paper", *map(str, range(1, 101))], "no ramp"),
        (["Paper", *(f"A{number}" for number in range(1, 120))], "no ramp"),
    ],
)
def test_what_is_no_ramp_is_refused(names, cause):
    with pytest.raises(InkmatchError, match=cause):
        ramps_in([grey(name, 90 - at / 2) for at, name in enumerate(names)])


def test_the_plate_curve_inverts_the_ramp_and_never_turns_back(tmp_path):
    lightness = {0: 90, 25: 66, 30: 67, 50: 55, 100: 40}
    ramp = ramp_of('=Teal "A"', {step: [grey("", value)] for step, value in lightness.items()})
    curve = dict(ramp.plate_curve())
    assert (curve[0], curve[70], curve[100]) == (0, pytest.approx(50), 100)
    assert list(curve.values()) == sorted(curve.values())
    assert [warning.code for warning in ramp.warnings] == ["tone_falls"]
    write_plate_curves(tmp_path / "curve.csv", [ramp])
    rows = dict(csv.reader((tmp_path / "curve.csv").read_text().splitlines()))
    assert (rows["tone"], rows["70"]) == ('\'=Teal "A"', "50.00")
    write_plate_curves(tmp_path / "curve.txt", [ramp])
    assert "\t70\t50.00\n" in (tmp_path / "curve.txt").read_text()


def test_a_ramp_being_measured_survives_a_restart(tmp_path):
    draft = RampDrafts(Store(tmp_path)).start("Teal", [50])
    for lightness in (90, 40, 70):
        draft = RampDrafts(Store(tmp_path)).record(draft, draft.next_patch, grey("", lightness))
    again = RampDrafts(Store(tmp_path)).get()
    assert (again.next_patch, again.ramp().steps[1].sctv) == (None, pytest.approx(40))
