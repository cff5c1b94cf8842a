import csv
from functools import partial

import pytest

from edge.formats import write_samples
from edge.station.station import Station
from edge.store import Store
from firmware_bridge.pressroom.press import VirtualPress
from tests.operating_jobs import GREEN, learnt
from tests.pressroom import sample, stock
from tests.support import inkmatch, inkmatch_json


class Shop:
    def __init__(self, folder):
        self.folder, self.press = folder, VirtualPress(seed=1, interaction=0.02, film_noise=0.003)
        self.station = Station(Store(folder / "store"))
        stock(self.station.store)
        self.run = partial(inkmatch, "--data", folder / "store")
        self.json = partial(inkmatch_json, "--data", folder / "store")
        self.target = self.file(self.press.ideal(GREEN), "target")

    def file(self, spectrum, name="print"):
        write_samples(self.folder / f"{name}.csv", [sample(spectrum, name=name)])
        return self.folder / f"{name}.csv"

    def start(self, *flags):
        return self.json("jobs", "start", "--set", "press", "--target", self.target, *flags)

    def trial(self, job):
        spectrum = self.press.measure(job["bucket"]["inks"], job["thickness"])
        return self.json("jobs", "trial", job["job"], "--print", self.file(spectrum))

    def refuses(self, *arguments):
        outcome = self.run(*arguments)
        assert outcome.status and not outcome.out and "Traceback" not in outcome.err
        return outcome.err


@pytest.fixture
def shop(tmp_path):
    return Shop(tmp_path)


FORMULA = "--formula", "Yellow=15", "process blue=5", "Black=1", "Transparent White=29.5"


def test_a_job_from_start_to_approval_and_back(shop):
    shop.press.strengths["Process Blue"] = 0.8
    job = shop.start("--require", "Process Blue", "--count", 3)
    assert job.keys() >= {"job", "stage", "bucket", "thickness", "recipes", "advice", "warnings"}
    assert (job["job"], job["stage"], job["bucket"], len(job["recipes"])) == (
        1,
        "choose",
        {"inks": {}, "grams": 0},
        3,
    )
    assert "no advised step" in shop.refuses("jobs", "follow", 1)
    assert "1 to 3" in shop.refuses("jobs", "mix", 1, "--recipe", 4)
    second, job = job["recipes"][1], shop.json("jobs", "mix", 1, "--recipe", 2)
    assert job["bucket"] == {"inks": pytest.approx(second["inks"]), "grams": pytest.approx(1000)}
    assert "recipe already" in shop.refuses("jobs", "mix", 1)

    job = shop.trial(job)
    assert (job["stage"], job["advice"]) == ("failed", job["correction"]["instruction"])
    assert "--force" in shop.refuses("jobs", "approve", 1)
    job = shop.trial(shop.json("jobs", "follow", 1))
    assert job["stage"] == "passed" and "no advised step" in shop.refuses("jobs", "follow", 1)
    assert shop.json("jobs", "approve", 1)["stage"] == "approved" and learnt(shop.station)
    assert "approved" in shop.refuses("jobs", "trial", 1, "--print", shop.target)

    assert shop.json("jobs", "reopen", 1)["stage"] == "passed" and not learnt(shop.station)
    assert [shop.json("jobs", verb, 1)["stage"] for verb in ("undo", "redo", "abandon")] == [
        "print",
        "passed",
        "abandoned",
    ]
    assert learnt(shop.station)


def test_a_doubtful_reading_is_kept_with_a_warning_and_needs_force(shop):
    shop.start(*FORMULA)
    job = shop.json("jobs", "trial", 1, "--print", shop.target)
    assert (job["stage"], job["warning_codes"], job["trial"]["passed"]) == (
        "doubted",
        ["looks_like_target"],
        False,
    )
    assert "pass" not in shop.run("jobs", "show", 1).out.lower()
    for verb in ("approve", "follow"):
        assert "the target itself" in shop.refuses("jobs", verb, 1)
    assert shop.json("jobs", "approve", 1, "--force")["stage"] == "approved" and not learnt(shop.station)
    shop.json("jobs", "reopen", 1)
    assert shop.json("jobs", "confirm", 1)["stage"] == "passed"


def test_a_formula_is_weighed_wrong_rescued_and_judged_by_lab_and_a_customers_limit(shop):
    job = shop.start(*FORMULA, "--batch", "1.01kg", "--limit", "dl=0.5", "--tolerance", 3)
    assert job["to_weigh"]["grams"] == pytest.approx({"Yellow": 300, "Process Blue": 100, "Black": 20})
    job = shop.json("jobs", "reweigh", 1, "black=30")
    assert job["bucket"]["grams"] == pytest.approx(1020) and job["correction"]["action"] != "print"
    lightness, a, b = shop.json("jobs", "undo", 1) and shop.json("read", shop.target)["samples"][0]["lab"]
    job = shop.json("jobs", "trial", 1, "--lab", lightness + 0.8, a, b)
    assert job["stage"] == "failed" and job["trial"]["de00"] < 1


@pytest.mark.parametrize(
    "flags",
    [
        ("--exclude", "Mauve"),
        ("--formula", "Yellow=80", "Black=30"),
        ("--formula", "Extender=5"),
        ("--formula", "Yellow=-5"),
        ("--like", "nothing"),
        ("--batch", 2000, "--capacity", 1000),
        ("--batch", 0),
        ("--press", "unknown"),
        ("--customer", "x" * 300),
    ],
)
def test_a_start_that_is_refused_leaves_no_job(shop, flags):
    shop.refuses("jobs", "start", "--set", "press", "--target", shop.target, *flags)
    assert shop.json("jobs", "list")["jobs"] == []


def test_from_the_stock_to_the_batch_and_back_to_its_lots(shop):
    shop.json("stock", "receive", "yellow", "2kg", "--set", "press", "--lot", "Y-7")
    shop.json("stock", "set", "Yellow", "--set", "press", "--low", 800)
    shop.trial(shop.start(*FORMULA, "--customer", "Acme", "--tolerance", 2))
    shop.json("jobs", "approve", 1, "--force")
    assert "the stock has 1702.97 g" in shop.refuses("jobs", "batch", 1, "--size", "10.1kg", "--unit", "g")
    estimate = "--impressions", 10_000, "--area", 0.7, "--coverage", 25, "--fill", 500
    assert shop.json("jobs", "batch", 1, *estimate, "--dry-run")["to_weigh"]["total"] == pytest.approx(3388)
    assert shop.json("jobs", "list", "--open")["jobs"] == []
    assert shop.json("jobs", "batch", 1, *estimate)["warning_codes"] == ["will_run_low"]
    assert shop.json("jobs", "weighed", 1, "Yellow=1010")["batches"][0]["lots"] == {"Yellow": ["Y-7"]}
    (low,) = shop.json("stock", "list", "--low")["stock"]
    assert (low["base"], low["grams"]) == ("Yellow", pytest.approx(2000 - 297.03 - 1010))

    tin = shop.json("jobs", "keep", 1, "1lb")["leftovers"][0]
    holders = shop.json("lots", "find", "y-7")["holders"]
    assert [(one["kind"], one["customer"]) for one in holders] == [
        ("job", "Acme"),
        ("batch", "Acme"),
        ("tin", ""),
    ]
    assert "lot Y-7" in shop.run("lots", "tin", tin["id"]).out
    assert "no tin 9" in shop.refuses("lots", "tin", 9)
    shop.json("stock", "use", "--output", shop.folder / "use.csv")
    rows = csv.DictReader((shop.folder / "use.csv").read_text("utf-8-sig").splitlines())
    assert {row["base"]: float(row["grams"]) for row in rows}["Yellow"] == pytest.approx(297.03 + 1010)


def test_a_print_may_come_as_a_mix_table_whose_recipe_is_checked(shop):
    inks = shop.start(*FORMULA)["bucket"]["inks"]
    path, press = shop.folder / "table.csv", shop.press
    for stated, codes in ((inks, []), (inks | {"Black": 4}, ["other_recipe_stated"])):
        write_samples(path, [sample(press.paper, name="substrate"), sample(press.ideal(inks, 1.03), stated)])
        job = shop.json("jobs", "trial", 1, "--print", path)
        assert (job["stage"], job["warning_codes"]) == ("passed", codes)
    assert "was mixed" in shop.refuses("jobs", "keep", 1, "5kg")
