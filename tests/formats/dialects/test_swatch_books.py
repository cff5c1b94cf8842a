import colour
import pytest

from edge.formats import read_samples
from edge.formats.mapping import Account, Hints
from tests.formats import made
from tests.formats.made import PAPER, RED, SWATCH_BOOKS, YELLOW


@pytest.mark.parametrize("kind", ["ase", "aco"])
def test_only_lab_entries_are_colours(read, kind):
    account = Account()
    assert [(one.name, one.lab) for one in read(SWATCH_BOOKS[kind], account=account)] == [
        ("港 🎨", (42, -12, -45))
    ]
    assert [one.values for one in account.warnings] == [
        {"model": "RGB", "names": ["Web"]},
        {"model": "CMYK", "names": ["Leaf"]},
    ]


@pytest.mark.parametrize("kind", ["ase", "aco"])
def test_the_others_are_used_when_asked(read, kind):
    white = colour.CCS_ILLUMINANTS["CIE 1931 2 Degree Standard Observer"]["D50"]
    red = colour.XYZ_to_Lab(colour.sRGB_to_XYZ([1, 0, 0], white, "Bradford"), white)
    _, web = read(SWATCH_BOOKS[kind], hints=Hints(rgb=True))
    assert web.lab == pytest.approx(red, abs=0.1) and web.origin.instrument == "sRGB"
    (leaf,) = read(SWATCH_BOOKS[kind], colours=False)
    assert leaf.dots == {"c": 60, "m": 0, "y": 90, "k": 0}


def test_a_colour_book(read, refusal):
    assert [(one.name, one.lab) for one in read(SWATCH_BOOKS["acb"])] == [
        ("HOUSE® 101 C", (41.9608, -12, -45))
    ]
    assert "CMYK values are no measurements" in refusal(made.acb(2, [("1", (0, 255, 255, 255))]))
    assert "space that we do not know" in refusal(made.acb(5, []))


def test_either_section_of_an_aco_may_stand_alone(read):
    colours = [("Sky", 7, (6000, 0, -2000, 0))]
    assert [read(made.aco(colours, [version]))[0].name for version in (1, 2)] == ["1", "Sky"]


@pytest.mark.parametrize("kind", SWATCH_BOOKS)
def test_a_book_that_is_cut_short_is_refused(refusal, kind):
    assert "cut short" in refusal(SWATCH_BOOKS[kind][:-3])


def test_real_books(shared, refusal):
    folder = shared / "data" / "formats"
    book, exchange = read_samples(folder / "dic.acb"), read_samples(folder / "pantones.ase")
    assert (len(book), book[0].name, book[0].lab) == (
        1280,
        "DIC 1s",
        pytest.approx((87.06, 12, 17), abs=0.01),
    )
    assert (len(exchange), exchange[0].lab) == (2, pytest.approx((89.02, -1, 111), abs=0.01))
    assert "--rgb" in refusal((folder / "davis.aco").read_bytes())
    assert len(read_samples(folder / "davis.aco", hints=Hints(rgb=True))) == 59


def test_xtf(read, refusal):
    assert made.pairs(read(made.XTF)) == [("Grün hell", YELLOW), ("Grün hell Lab dip", RED)]
    assert [(one.reflectance, one.origin.condition) for one in read(made.XTF, prefer="SCE")] == [
        (PAPER, "SCE"),
        (RED, "SCE"),
    ]
    assert read(made.XTF.replace("ANGLES=2", "ANGLES=3"))[0].reflectance == PAPER  # 45°
    assert "line 8: 30 values" in refusal(made.XTF.replace(f"REFL=0`{YELLOW[0] * 100:g}`", "REFL=0`"))
