import csv
import os
import random
import shutil
import subprocess
from dataclasses import replace

import colour_cxf
import pytest

from edge.errors import InkmatchError
from edge.formats import (
    FORMATS,
    read_mix_table,
    read_samples,
    safe_file_name,
    write_atomically,
    write_samples,
)
from edge.samples import Origin, Sample
from tests.formats.dialects.test_real_files import FILES
from tests.formats.made import PAPER, RED, YELLOW
from tests.support import need

NAMES = [
    *("=1+1", "+x", "-", "-5", "@SUM(A1)", "'=x", "'", "'t Rood", '"', '"Red"', 'say "red"', '5" wide'),
    *(
        "a,b;c|d",
        "<b>&amp;]]>",
        "大红 032",
        "PMS 185 [C]",
        "072",
        "485",
        "400",
        "../x",
        "# 3",
        "#3",
        "a # b",
        "a  b",
    ),
    *(
        "END_DATA",
        "BEGIN_DATA",
        "sample",
        "Total",
        "Extender",
        "time",
        "L",
        "LAB_L",
        "Red (%)",
        "D65/10°",
        "🎨",
    ),
]
FULL = [
    Sample("paper", PAPER, origin=Origin("CR30", "12", "M1", "2024-03-01T10:00:00+00:00")),
    Sample("mix", RED, inks={"Yellow": 22.5, "Rubine": 1 / 3}, origin=Origin("i1Pro 2", time="2024-03-01")),
    Sample("both", YELLOW, (80.5, 1, 70), "D65", 10, dots={"c": 0, "m": 5, "y": 100, "k": 0}),
    Sample("brand", lab=(48, 70, -4.5), illuminant="LED-B3", dots={"c": 1, "m": 2, "y": 3}),
]


@pytest.fixture(params=FORMATS)
def again(request, tmp_path):
    def write_and_read(samples):
        write_samples(tmp_path / "out", samples, request.param)
        return read_samples(tmp_path / "out")

    return write_and_read


def test_everything_a_sample_holds_reads_back(again):
    for samples in (FULL, *([sample] for sample in FULL)):
        assert again(samples) == samples


def test_awkward_names_read_back(again):
    for name in NAMES:
        samples = [Sample(name, RED, inks={name: 5}), Sample("x", RED), Sample(name, YELLOW, inks={"P": 1})]
        assert again(samples) == samples


@pytest.mark.parametrize("inks", [("C", "M", "Y"), ("Cyan", "Magenta", "Yellow"), tuple("XYZ"), tuple("Lab")])
def test_inks_named_like_colour_axes_read_back(again, inks):
    samples = [Sample("mix", RED, inks=dict.fromkeys(inks, 5.0))]
    assert again(samples) == samples


def test_random_names_read_back(again):
    rng = random.Random(6)
    names = [
        "".join(rng.choices("a1 ,;\"'=-#<&%.红", k=rng.randint(1, 7))).strip() or "x" for _ in range(1500)
    ]
    samples = [Sample(name, RED) for name in names]
    assert again(samples) == samples
    for name in names[:150]:
        samples = [Sample(name, RED, inks={name: 1.5})]
        assert again(samples) == samples


def test_the_scale_is_never_left_open(again):
    for spectrum in ((1.5,) * 31, (0.0,) * 31, (0.9,) * 30 + (1.6,)):
        assert again([Sample("odd", spectrum)])[0].reflectance == spectrum


@pytest.mark.parametrize("name", FILES)
def test_real_files_read_back(shared, again, name):
    samples = read_samples(shared / "data" / name)[:40]
    assert again(samples) == samples


@pytest.mark.parametrize("format", FORMATS)
def test_control_characters_are_not_written(tmp_path, format):
    write_samples(tmp_path / "out", [Sample("a\x1b[2J\n=b\ud800", RED)], format)
    assert read_samples(tmp_path / "out")[0].name == "a\ufffd[2J =b\ufffd"


def test_no_cell_starts_a_formula(tmp_path):
    write_samples(tmp_path / "out.csv", [Sample(name, RED, inks={name: 1}) for name in NAMES])
    write_samples(tmp_path / "out.txt", [Sample(name, RED, inks={name: 1}) for name in NAMES])
    for file, mark in (("out.csv", ","), ("out.txt", "\t")):
        rows = csv.reader((tmp_path / file).read_text("utf-8-sig").splitlines(), delimiter=mark)
        assert not [cell for row in rows for cell in row if cell.startswith(tuple("=+-@"))]


def test_csv_with_inks_is_a_plain_mix_table(tmp_path):
    write_samples(tmp_path / "out.csv", [Sample("paper", PAPER), replace(FULL[1], origin=Origin())])
    assert (tmp_path / "out.csv").read_text().startswith("sample,Yellow,Rubine,400,410,")
    assert read_mix_table(tmp_path / "out.csv").inks == ["Yellow", "Rubine"]


@pytest.mark.filterwarnings("error")
def test_colour_cxf_accepts_our_cxf(tmp_path):
    write_samples(tmp_path / "out.cxf", [*FULL, Sample("<b>&红", RED)])
    document = colour_cxf.read_cxf_from_file(tmp_path / "out.cxf")
    objects = document.resources.object_collection.object_value
    assert [node.name for node in objects] == ["paper", "mix", "both", "brand", "<b>&红"]
    assert tuple(objects[0].color_values.choice[0].value) == PAPER
    assert objects[1].device_color_values.choice[0].colorant[0].name == "Yellow"


def test_argyll_accepts_our_cgats(tmp_path):
    need(shutil.which("txt2ti3"), "the Debian package argyll is absent")
    dots = {"c": 0.0, "m": 100.0, "y": 90.0, "k": 0.0}
    write_samples(tmp_path / "ours.txt", [Sample("Red", RED, (48, 70, 50), dots=dots)])
    subprocess.run(["txt2ti3", "ours.txt", "theirs"], cwd=tmp_path, check=True, capture_output=True)
    (sample,) = read_samples(tmp_path / "theirs.ti3")
    assert sample.reflectance == pytest.approx(RED) and sample.dots == dots


def test_unwritable_exports_are_explained(tmp_path):
    for path, samples, cause in [
        (tmp_path / "out.pdf", FULL, "Cannot tell the format"),
        (tmp_path / "out.csv", [], "no samples"),
        (tmp_path / "out.csv", [Sample("bad", (float("nan"),) * 31)], "not a number"),
        (tmp_path / "out.csv", [Sample("grey", lab=(50, 0, 0))] * 50_001, "too large to read back"),
        (tmp_path / "absent/out.csv", FULL, "no such file or directory"),
    ]:
        with pytest.raises(InkmatchError, match=cause):
            write_samples(path, samples)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch, step):
    def full(*_):
        raise OSError(28, "No space left on device")

    (tmp_path / "out").write_bytes(b"old")
    monkeypatch.setattr(os, step, full)
    with pytest.raises(InkmatchError, match="no space left"):
        write_atomically(tmp_path / "out", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("../../etc/passwd", "etc_passwd"),
        ("-rf", "rf"),
        ("..", "unnamed"),
        ("con.txt", "_con.txt"),
        ("a\\b:c\x1b\0d", "a_b_c_d"),
        ("大红 032", "大红_032"),
        ("红" * 100, "红" * 40),
    ],
)
def test_safe_file_names(text, name):
    assert safe_file_name(text) == name
