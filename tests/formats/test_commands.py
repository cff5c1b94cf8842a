import subprocess
import sys

import pytest

from tests.formats import made
from tests.support import inkmatch, inkmatch_json

LAB_ONLY = "name,illuminant,observer,L,a,b\nBrand red,D65,10,48,70,-4.5\n"


def test_read_gives_the_fixed_keys(saved):
    (grey,) = inkmatch_json("read", saved(made.delimited([["name", *made.BANDS], ["Grey", *[10] * 31]])))[
        "samples"
    ]
    assert (grey["name"], grey["reflectance"]) == ("Grey", [0.1] * 31)
    assert grey["lab"] == pytest.approx([37.842, 0, 0], abs=1e-3)
    assert grey["density"] == pytest.approx(dict.fromkeys("cmyk", 1.0), abs=1e-6)


def test_spectra_follow_the_viewing_asked_for(saved):
    usual = inkmatch_json("read", saved(made.CSV))["samples"][1]
    other = inkmatch_json("read", saved(made.CSV), "--illuminant", "A", "--observer", 10)["samples"][1]
    assert (other["illuminant"], other["observer"]) == ("A", 10)
    assert other["lab"][0] > usual["lab"][0] + 2


def test_lab_alone_is_never_relabelled(saved):
    (sample,) = inkmatch_json("read", saved(LAB_ONLY))["samples"]
    stated = {"name": "Brand red", "lab": [48, 70, -4.5], "illuminant": "D65", "observer": 10}
    assert sample == {**stated, "reflectance": None, "density": None}
    assert "D65/10°" in inkmatch("read", saved(LAB_ONLY)).out


def test_the_table_shows_names_as_text(saved):
    out = inkmatch("read", saved(made.CSV.replace("Warm Red", "\x1b[2J[/]"))).out
    assert "[2J[/]" in out and "\x1b" not in out


def test_reading_options(saved):
    path = saved(made.MIF.replace("Grün hell", "Żółty").encode("cp1250"))
    first = inkmatch_json("read", path, "--encoding", "cp1250", "--prefer", "sce", "--scale", "percent")[
        "samples"
    ][0]
    assert (first["name"], tuple(first["reflectance"])) == ("Żółty", made.PAPER)


def test_convert_replaces_a_file_only_when_told(saved, tmp_path):
    source, output = saved(made.QTX), tmp_path / "out.cxf"
    assert inkmatch_json("convert", source, output) == {"file": str(output), "format": "cxf", "count": 2}
    assert inkmatch_json("read", output) == inkmatch_json("read", source)
    assert "--force" in inkmatch("convert", source, output, "--format", "csv").err
    assert output.read_text().startswith("<?xml")
    assert inkmatch("convert", source, output, "--format", "csv", "--force").status == 0
    assert output.read_text("utf-8-sig").startswith("sample,")


@pytest.mark.parametrize("kind", ["csv", "cgats"])
def test_text_files_load_no_xml_or_zip_code(saved, kind):
    script = "import sys, edge.formats as f; f.read_samples(sys.argv[1]); print(*sys.modules)"
    run = subprocess.run(
        [sys.executable, "-c", script, saved(made.TEXTS[kind])], capture_output=True, text=True, check=True
    )
    assert not {"xml", "openpyxl", "defusedxml", "edge.formats.dialects.xlsx"} & set(run.stdout.split())
