"""Every measurement file of shared/data, against the values that its vendor wrote."""

import csv
import re

import numpy as np
import pytest

from edge.core.colour.viewing import Viewing
from edge.formats import read_mix_table, read_samples
from tests.formats.made import delimited, pairs
from tests.support import inkmatch, inkmatch_json

# The count, and the first sample's name and reflectance at 400 nm, as they stand in the files.
FILES = {
    "charts/barbieri_it874_spectral.txt": (1617, "1", 0.198916),
    "charts/fogra39l.ti3": (1617, "1", None),
    "charts/fogra51_lab.txt": (1617, "1", None),
    "charts/fogra51_spectral.txt": (1617, "1", 0.432),
    "charts/spot_turquoise_ramp.txt": (15, "0", 0.312105),
    "formats/argyll_cr30.ti3": (24, "1", None),
    "formats/colorport_cxf3.cxf": (144, "1", 0.0196141),
    "formats/colorport_single.txt": (1, "1", 0.070489),
    "formats/datacolor_nylon.qtx": (14, "Blue Nylon 33445", 0.46493664),
    "formats/nix_spectro2.csv": (30, "0000", 0.526329696),
    "formats/patchtool_fd9_indigo.txt": (620, "A1", 0.4625),
    "formats/xrite_i5_driver.csv": (4, "green-coffee-ground-sample-01-test", 0.0934),
    "formats/xrite_sp68.mif": (1, "Golden Yellow", 0.13885177),
    "formats/xrite_tab_export.txt": (10, "X1", 0.0068),
    "mixes/watercolour_ladders.csv": (157, "substrate", 0.77795),
    "targets/colorchecker_babel30.txt": (24, "dark skin", 0.06116),
    "targets/munsell1269_10nm.csv": (1269, "2.5R 9/2", 0.424),
}


@pytest.mark.parametrize("name", FILES)
def test_file_reads(shared, name):
    samples = read_samples(shared / "data" / name)
    first = samples[0]
    assert (len(samples), first.name, first.reflectance and first.reflectance[0]) == FILES[name]


def worst_difference(samples, stated):
    viewing = Viewing(stated[0].illuminant, stated[0].observer)
    ours = viewing.lab(np.array([sample.reflectance for sample in samples]))
    return np.linalg.norm(ours - [sample.lab for sample in stated], axis=1).max()


@pytest.mark.parametrize(
    ("spectra", "labs", "limit"),
    [
        ("charts/fogra51_spectral.txt", "charts/fogra51_lab.txt", 0.25),
        ("formats/patchtool_fd9_indigo.txt", None, 0.25),
        ("formats/nix_spectro2.csv", None, 0.25),
        ("charts/spot_turquoise_ramp.txt", None, 0.25),
        ("charts/barbieri_it874_spectral.txt", None, 0.5),  # for the 10° observer
        ("formats/colorport_single.txt", None, 3**0.5),  # its decimals are cut off
    ],
)
def test_lab_from_spectra_agrees_with_the_vendors(shared, spectra, labs, limit):
    stated = read_samples(shared / "data" / (labs or spectra))
    assert worst_difference(read_samples(shared / "data" / spectra), stated) <= limit


def test_lab_from_xyz_agrees_with_fogras(shared, read):
    path = shared / "data/charts/fogra39l.ti3"
    from_xyz = read(path.read_text().replace("LAB_L LAB_A LAB_B", "P Q R"))
    differences = np.array([s.lab for s in from_xyz]) - [s.lab for s in read_samples(path)]
    assert 0 < np.linalg.norm(differences, axis=1).mean() < 0.05


def test_read_gives_the_nix_densities_and_origin(shared):
    path = shared / "data/formats/nix_spectro2.csv"
    rows = list(csv.DictReader(path.read_text().splitlines()[3:], delimiter=";"))
    samples = inkmatch_json("read", path)["samples"]
    for row, sample in zip(rows, samples, strict=True):
        assert sample["density"] == pytest.approx(
            {k: float(row[f"Density {k.upper()}"]) for k in "cmyk"}, abs=0.02
        )
    assert samples[0]["origin"] == {
        "instrument": "Nix Spectro 2",
        "condition": "M2",
        "time": "2024-01-07T02:32:17+00:00",
    }


def test_a_range_that_ends_early_is_extended(shared):
    assert read_samples(shared / "data/formats/colorport_cxf3.cxf")[0].reflectance[-3:] == (0.0448929,) * 3


def test_barbieris_empty_column_shifts_nothing(shared):
    first = read_samples(shared / "data/charts/barbieri_it874_spectral.txt")[0]
    assert first.dots == {"c": 0, "m": 100, "y": 20, "k": 0}
    assert (first.lab, first.observer, first.origin.serial) == ((57.644, 43.118, -0.587), 10, "B5101140")


def test_a_file_of_dots_alone_is_refused_unless_dots_are_enough(shared):
    path = shared / "data/formats/curve3_cr_endings.txt"
    outcome = inkmatch("read", path)
    assert outcome.status == 1 and "no measurements" in outcome.err
    assert read_samples(path, colours=False)[1].dots == {"c": 4.85, "m": 7.58, "y": 8.73, "k": 4.15}


@pytest.mark.parametrize("name", ["ladders", "mixtures_train", "mixtures_test"])
def test_mix_tables_agree_with_the_csv_module(shared, name):
    path = shared / f"data/mixes/watercolour_{name}.csv"
    header, *rows = csv.reader(path.read_text().splitlines())
    table = read_mix_table(path)
    assert table.inks == header[1:14]
    for row, sample in zip(rows, table.samples, strict=True):
        assert (sample.name, sample.reflectance) == (row[0], tuple(map(float, row[14:])))
        assert sample.inks == {
            ink: float(n) for ink, n in zip(table.inks, row[1:14], strict=True) if float(n)
        }


@pytest.mark.parametrize("mark", "\t;,")
@pytest.mark.parametrize("name", [name for name in FILES if name.endswith((".txt", ".ti3"))])
def test_cgats_survives_a_spreadsheet(shared, read, name, mark):
    """Cells split at tabs, padded to one width, and quoted with their quotes doubled."""
    path = shared / "data" / name
    text = re.sub(r"(?s)(BEGIN_DATA\s(?:[^\n]*\n){9}).*?END_DATA", r"\1END_DATA", path.read_text(), count=1)
    rows = [line.split("\t") for line in text.splitlines()]
    width = max(map(len, rows))
    again, clean = read(delimited([row + [""] * (width - len(row)) for row in rows], mark)), read(text)
    assert pairs(again) == pairs(clean)
    assert [(s.lab, s.observer, s.dots) for s in again] == [(s.lab, s.observer, s.dots) for s in clean]
