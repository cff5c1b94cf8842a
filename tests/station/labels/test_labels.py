import base64
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tty
from pathlib import Path
from xml.etree import ElementTree

import pytest
import resvg_py
import zxingcpp
from PIL import Image

from edge.errors import InkmatchError
from edge.station.labels import printing
from edge.station.labels.codes import Code, parse_code
from edge.station.labels.drawing import svg
from edge.station.labels.label import Label, Size, lay_out
from edge.station.labels.printing import Printer
from edge.station.labels.zpl import DOTS_PER_MM, zpl
from tests.support import ROOT, inkmatch, inkmatch_json, need

RENDERER = ROOT / ".venv/zpl/node_modules/zpl-renderer-js"
RECIPE = "Warm Red 26%, Yellow 20%, Black 1.5%, Extender 52.5%"
NAMES = (
    "Grün ^XZ ~JA a_41",
    '"Café" d\'été ^FS^FO0,0^GB999,999,999^FS',
    "~DG ^BQN,2,9^FDMA,JB0000125^FS \\& >; <b>&amp;",
    "专色 红\x1b[31m\n\udcff\uffff",
    "W" * 200,
)
SHAPES = ((Size(), 203), (Size(), 300), (Size(100, 150), 203), (Size(57, 32), 600), (Size(45, 25), 203))


def label(name="Brick", number=1234, recipe=RECIPE):
    return Label(Code("tin", number), name, recipe, "850 g", "2026-03-01", "From job 12")


def cases():
    """Each name at the usual size, and each size with one of the names."""
    labels = [label(name, 7**at, f"{name} 5%, {RECIPE}") for at, name in enumerate(NAMES)]
    return [(one, *SHAPES[0]) for one in labels] + [
        (one, *shape) for one, shape in zip(labels, SHAPES[1:], strict=False)
    ]


def assert_decodes(png, one, size, name):
    image = Image.open(io.BytesIO(png))
    if folder := os.environ.get("PICTURES"):
        image.save(Path(folder, f"label-{name}.png"))
    found = sorted((code.format.name, code.text) for code in zxingcpp.read_barcodes(image))
    assert found == [("Code128", one.code.text), *[("QRCode", one.code.text)] * bool(lay_out(one, size).qr)]
    assert parse_code(found[0][1]) == one.code


def test_zpl_that_an_independent_renderer_draws_decodes_to_the_code():
    node = shutil.which("node", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ.get('PATH', '')}")
    need(node and RENDERER.is_dir(), "the ZPL renderer is not installed: run `make test`")
    jobs = [
        [zpl(one, size, dpi).decode(), size.width, size.height, DOTS_PER_MM[dpi]]
        for one, size, dpi in cases()
    ]
    command = [node, Path(__file__).with_name("render_zpl.cjs"), RENDERER]
    done = subprocess.run(
        command, input=json.dumps(jobs), capture_output=True, text=True, timeout=200, check=True
    )
    for at, (picture, (one, size, _)) in enumerate(zip(json.loads(done.stdout), cases(), strict=True)):
        assert_decodes(base64.b64decode(picture), one, size, f"zpl-{at}")


def test_the_drawing_decodes_too():
    for at, (one, size, _) in enumerate(cases()):
        png = resvg_py.svg_to_bytes(svg_string=svg(one, size), dpi=300)
        assert_decodes(bytes(png), one, size, f"svg-{at}")


@pytest.mark.parametrize("name", NAMES[:3])
def test_a_name_stays_text(name):
    size = Size(200, 50)
    data = zpl(label(name), size)
    assert re.findall(rb"[\^~]..", data) == re.findall(rb"[\^~]..", zpl(label(), size))
    fields = re.findall(rb"\^FH\^FD(.*?)\^FS", data)
    assert re.sub(rb"_(..)", lambda found: bytes.fromhex(found[1].decode()), fields[1]).decode() == name
    assert [text.text for text in ElementTree.fromstring(svg(label(name), size))][2] == name


def test_a_long_recipe_shrinks_the_type_before_it_is_cut():
    recipe = ", ".join(f"Pantone Process Blue {at} 12.35%" for at in range(7))
    assert recipe in " ".join(text.words for text in lay_out(label(recipe=recipe), Size()).texts)
    assert lay_out(label(recipe=recipe * 9), Size(45, 25)).texts[-2].words.endswith("...")


def test_every_wrong_digit_is_noticed():
    for code in (Code("tin", 1), Code("job", 90817), Code("tin", 12345678)):
        assert parse_code(f" {code.text.lower()}\r\n") == code
        for at in range(2, len(code.text)):
            for digit in set("0123456789") - {code.text[at]}:
                with pytest.raises(InkmatchError, match="wrong digit"):
                    parse_code(code.text[:at] + digit + code.text[at + 1 :])


@pytest.mark.parametrize(
    "text, cause",
    [
        ("4006381333931", "no code"),
        ("", "no code"),
        ("TN" + "1" * 5000, "no code"),
        ("TNàà&é\"''", "layout"),
        ("TN٠٠١٢٣٤٤", "layout"),
    ],
)
def test_a_foreign_code_is_told_as_such(text, cause):
    with pytest.raises(InkmatchError, match=cause):
        parse_code(text)


@pytest.fixture
def device():
    """The far end and the path of a pseudo-terminal, which stands in for a printer's device."""
    master, slave = os.openpty()
    tty.setraw(slave)
    yield master, os.ttyname(slave)
    os.close(master)
    os.close(slave)


def test_a_printer_that_takes_nothing_is_given_up(device, monkeypatch):
    monkeypatch.setattr(printing, "PATIENCE", 0)
    with pytest.raises(InkmatchError, match="takes no data"):
        for _ in range(1000):
            Printer(device[1]).send(label())


def test_a_file_is_not_taken_for_a_printer(tmp_path):
    (path := tmp_path / "notes").write_text("mine")
    with pytest.raises(InkmatchError, match="no printer"):
        Printer(str(path)).send(label())
    assert path.read_text() == "mine"


def test_a_queue_gets_the_label_raw(tmp_path, monkeypatch):
    (lp := tmp_path / "lp").write_text(
        f'#!/bin/sh\n[ "$*" = "-d zebra -o raw" ] && /bin/cat > {tmp_path}/got\n'
    )
    lp.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    Printer("zebra").send(label())
    assert (tmp_path / "got").read_bytes() == zpl(label(), Size())
    with pytest.raises(InkmatchError, match="refused"):
        Printer("other").send(label())
    with pytest.raises(InkmatchError, match="CUPS queue"):
        Printer("-h elsewhere")


def test_the_commands_print_a_label_and_open_its_code(station, device, tmp_path):
    labels = ("--data", station.store.folder, "labels")
    station.leftovers.add(
        "Café ^ red", station.ink_sets.get("press"), 850, inks={"Rubine": 12.5}, lots={"Rubine": ["R-7"]}
    )
    assert "No label printer" in inkmatch(*labels, "tin", 1, "--print").err
    assert inkmatch_json(*labels, "printer", device[1], "--dpi", 300)["size"] == [80, 50]
    shown = inkmatch_json(*labels, "tin", 1, "--print", "--copies", 2, "--out", tmp_path / "tin.html")
    assert (shown["recipe"], shown["mass"]) == ("Rubine 12.5%, Extender 87.5%", "850 g")
    sent = os.read(device[0], 4096)
    assert sent.startswith(b"^XA^CI28^PW960^LL600")
    assert sent.endswith(b"^PQ2^XZ\n")
    assert "size: 80mm 50mm" in (tmp_path / "tin.html").read_text()
    assert "R-7" in inkmatch(*labels, "open", shown["code"]).out
    assert "no job 5" in inkmatch(*labels, "open", Code("job", 5).text).err
    assert ".zpl" in inkmatch(*labels, "tin", 1, "--out", tmp_path / "tin.doc").err
