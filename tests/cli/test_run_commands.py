import pytest

from edge.formats import write_samples
from edge.station.station import Station
from edge.store import Store
from firmware_bridge.pressroom.press import VirtualPress
from tests.press_runs import BLUE, BROWN, approved_job
from tests.pressroom import sample, stock
from tests.support import inkmatch, inkmatch_json


@pytest.fixture
def press():
    return VirtualPress(1)


@pytest.fixture
def prints(tmp_path, press):
    def write(name, recipe, *films):
        samples = [sample(press.measure(recipe, film), name=f"{name} {at}") for at, film in enumerate(films)]
        write_samples(path := tmp_path / f"{name}.csv", samples)
        return path

    return write


def test_a_run_from_an_approved_job_to_its_report(press, prints, tmp_path):
    stock((station := Station(Store())).store)
    approved_job(station, press)
    started = inkmatch_json(
        "runs", "start", "--job", 1, "--target", prints("Blue", BLUE, 1), "--tolerance", 1.2
    )
    assert [colour["limits"] for colour in started["colours"]] == [{"de00": 1.2}] * 2
    inkmatch_json("runs", "pull", 1, "--print", prints("blue", BLUE, 1.02))
    assert "--colour" in inkmatch("runs", "follow", 1).err
    assert "No change is due" in inkmatch("runs", "follow", 1, "--colour", 2).err
    answer = inkmatch_json("runs", "pull", 1, "--print", prints("brown", BROWN, 1, 1, 1.2, 1.2, 1.2))
    brown, blue = answer["colours"]
    assert (brown["count"], brown["passes"], blue["count"], blue["advice"]) == (5, 2, 1, None)
    assert (answer["last_pull"]["passed"], brown["advice"]["cause"]) == (False, "film")
    assert brown["advice"]["density"] == pytest.approx(brown["pulls"][0]["density"], abs=0.02)
    assert "Go to density" in inkmatch("runs", "show", 1).out
    assert inkmatch_json("runs", "follow", 1, "--colour", "Brown")["colours"][0]["advice"] is None
    assert inkmatch_json("runs", "end", 1)["ended"]
    assert inkmatch_json("runs", "list")["runs"][0]["colours"] == ["Brown", "Blue 0"]
    assert inkmatch_json("report", page := tmp_path / "run.html", "--run", 1)["readings"] == 6
    assert "--force" in inkmatch("report", page, "--job", 1).err
    assert "End it in .html" in inkmatch("report", tmp_path / "job.pdf", "--job", 1).err


def test_a_run_needs_a_colour_and_a_number_that_exists():
    assert "--job, --target or --lab" in inkmatch("runs", "start").err
    assert "no run 7" in inkmatch("runs", "show", 7).err
    assert inkmatch_json("runs", "start", "--lab", 50, 1, 2)["last_pull"] is None


def test_tints_answer_as_the_interface_says_and_write_a_curve(shared, tmp_path):
    chart = shared / "data/charts/spot_turquoise_ramp.txt"
    (ink,) = inkmatch_json("tints", chart, "--curve", curve := tmp_path / "curve.csv")["inks"]
    assert {step["nominal"]: step["sctv"] for step in ink["steps"]}[50] == pytest.approx(46.54, abs=0.02)
    assert curve.read_text().startswith("tone,Spot colour")
    assert "Murray-Davies, 620 nm" in inkmatch("tints", chart).out


def test_opacity_is_shown_learnt_and_limits_a_match(shared):
    white, black = (shared / f"data/mixes/oil_{part}.csv" for part in ("ladders", "over_black"))
    first = inkmatch_json("opacity", "show", "--white", white, "--black", black)["samples"][0]
    assert (first["name"], first["opacity"]) == ("substrate", pytest.approx(89.1, abs=0.1))
    inkmatch_json("inks", "import", white, "--set", "oil")
    match = ("match", "--set", "oil", "--lab", 60, 30, 20, "--min-opacity", 90)
    assert "opacity learn" in inkmatch(*match).err
    assert inkmatch_json("opacity", "learn", black, "--set", "oil")["prints"] == 65
    assert "Expect an opacity" in inkmatch(*match).out


def test_correct_takes_trials_known_only_by_lab(prints, tmp_path):
    stock(Store())
    (trials := tmp_path / "trials.csv").write_text(
        "sample,Yellow,Rubine,Black,L*,a*,b*\nfirst,30,12,4,55,31,30\n"
    )
    target = prints("target", BROWN, 1)
    answer = inkmatch_json(
        "correct", "--set", "press", "--target", target, "--trials", trials, "--batch", 1000
    )
    assert answer["trial"]["lab"] == [55, 31, 30]
    assert any("only by Lab" in warning for warning in answer["warnings"])


def test_compare_keeps_names_whole_and_judges_by_further_limits(press, tmp_path):
    samples = [
        sample(press.ideal(BLUE, film), name=name)
        for name, film in (("Reading Blue", 1), ("Reading 2", 1.03))
    ]
    write_samples(path := tmp_path / "blues.csv", samples)
    assert "of Reading Blue" in inkmatch("compare", path).out
    assert inkmatch_json("compare", path)["pass"]
    (limited,) = inkmatch_json("compare", path, "--limit", "dl=0.1")["samples"]
    assert (limited["name"], limited["pass"]) == ("Reading 2", False)
    assert "ΔL is" in limited["words"]
