import csv
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from edge.errors import InkmatchError
from edge.formats import read_samples
from edge.samples import Origin, Sample
from edge.station.recipes.conditions import Conditions
from edge.station.reports.contents import of_job, of_run
from edge.station.reports.writing import write_report
from edge.station.runs.runs import Runs, colour_of_job, colour_of_target
from edge.station.stock.stock import Stock
from tests.press_runs import BROWN, approved_job
from tests.pressroom import de00, sample

HOSTILE = '=1+1</title><script src="x.js">&amp;\u202e 红'
ORIGIN = Origin(HOSTILE, "SN 77", "M1", "2026-03-04T05:06:07+00:00", "overdue", "2026-03-01T08:00:00+00:00")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def job(station, press):
    Stock(station.store).receive("press", "Rubine", 5000, "L-4711")
    return approved_job(station, press, HOSTILE, customer=HOSTILE)


@pytest.fixture
def report(station, press, job, tmp_path):
    """Writes the report of a run of three passes, a fail and a withdrawn pull, and a colour without pulls."""
    runs = Runs(station.store)
    unpulled = colour_of_target(Sample("Lab only", lab=(40, 5, -50)), Conditions(limits={"cmc": 2}))
    run = runs.start([colour_of_job(job), unpulled], positions=[HOSTILE, "right"])
    for film in (1.01, 0.99, 1.2, 1.02, 1.3):
        runs.pull(run, replace(sample(press.ideal(BROWN, film), BROWN), origin=ORIGIN))
    runs.withdraw(run)

    def write(suffix, with_recipe=False):
        write_report(path := tmp_path / f"report{suffix}", of_run(runs, run, with_recipe))
        return path

    return write


def test_the_page_states_the_result_the_instrument_and_the_lots(report):
    text = Page(report(".html")).text
    for fact in (
        "3 of 4 within tolerance (75 %)",
        "1 reading taken back",
        "SN 77",
        "M1",
        "L-4711",
        "CMC(2:1) 2",
    ):
        assert fact in text
    assert "overdue, made 2026-03-01 08:00" in text


def test_the_page_keeps_names_as_text_and_refers_to_nothing(report):
    page = Page(path := report(".html"))
    assert '</title><script src="x.js">&amp;' in page.text and "\u202e" not in page.text
    assert not page.tags & {"script", "link", "img", "a", "iframe", "object"}
    assert not page.attributes & {"src", "href", "style"}
    assert "url(" not in path.read_text() and "@import" not in path.read_text()


@pytest.mark.parametrize("suffix", [".html", ".csv", ".cxf"])
def test_the_recipe_is_there_only_when_asked_for(report, job, tmp_path, suffix):
    write_report(own := tmp_path / f"job{suffix}", of_job(job))
    for path in (own, report(suffix)):
        assert not any(ink in path.read_text() for ink in BROWN)
    assert all(ink in report(suffix, with_recipe=True).read_text() for ink in BROWN)


def test_csv_and_cxf_hold_the_same_readings(report, press):
    rows = list(csv.DictReader(report(".csv").read_text(encoding="utf-8-sig").splitlines()))
    samples = read_samples(report(".cxf"))
    assert [row["result"] for row in rows] == ["", "", "PASS", "PASS", "FAIL", "PASS", ""]
    assert not any(cell.startswith("=") for row in rows for cell in row.values())
    assert float(rows[4]["de00"]) == pytest.approx(
        de00(press.ideal(BROWN), samples[4].reflectance), abs=0.001
    )
    assert [float(rows[4][str(nm)]) for nm in range(400, 701, 10)] == pytest.approx(
        samples[4].reflectance, abs=1e-5
    )
    assert samples[4].name.endswith("FAIL)")
    failed = ElementTree.parse(report(".cxf")).findall(".//{*}Object")[4]
    tags = {tag.get("Name"): tag.get("Value") for tag in failed.findall(".//{*}Tag")}
    for heading in ("lots", "result", "de00", "de00 to OK sheet", "dL", "dH", "density"):
        assert tags[heading] == rows[4][heading] != ""


def test_a_doubted_print_is_never_reported_as_a_pass(station, press, tmp_path):
    jobs, target = station.jobs, sample(press.ideal(BROWN), name="Brown")
    job = jobs.start(target, "press", Conditions())
    with pytest.raises(InkmatchError, match="no print"):
        of_job(job)
    job = jobs.record_trial(jobs.choose(job, jobs.formula(job, {"Yellow": 30})), target)
    write_report(path := tmp_path / "job.html", of_job(jobs.approve(job, override=True)))
    assert "DOUBTED" in Page(path).text and "PASS" not in Page(path).text
