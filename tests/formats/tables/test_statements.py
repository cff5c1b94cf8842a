"""What a file says about its light, scale, quantity, kind of reading and names is honoured."""

import math

import colour
import numpy as np
import pytest

from edge.core.colour.viewing import Viewing
from edge.formats import FORMATS, read_mix_table, read_samples, write_samples
from edge.formats.mapping import Account, Hints
from edge.samples import Origin, Sample
from tests.formats import made
from tests.formats.made import BANDS, PAPER, RED, YELLOW, cgats, delimited
from tests.formats.shop_tables import across, book, text

ABSORBANCE = [round(-math.log10(value), 6) for value in RED]
KS = [round((1 - value) ** 2 / (2 * value), 7) for value in RED]
PERCENT = [round(100 * value, 2) for value in RED]
DARK = [round(0.75 + at * 0.004, 2) for at in range(31)]
NAVY = [round(0.62 + 2.1 * math.exp(-(((nm - 450) / 40) ** 2)), 2) for nm in BANDS]
COUNTS = [round(800 + 20000 * value) for value in RED]


def down(*columns, titles=(), first="Wavelength (nm)"):
    return text(across([[first, *BANDS], *([heading, *values] for heading, values in columns)]), *titles)


def along(values, *titles, label="{}", name="Red"):
    return text([["Name", *map(label.format, BANDS)], [name, *values]], *titles)


def lab(*titles, headings="Name,L*,a*,b*", row="Red,48,70,45", footer=""):
    return "\n".join([*titles, headings, row, footer])


@pytest.mark.parametrize(
    ("content", "light"),
    [
        (lab(headings="Name,Ill/Obs,L*,a*,b*", row="Red,D65/10°,48,70,45"), ("D65", 10)),
        (lab(headings="Name,Valo,L*,a*,b*", row="Red,A/10,48,70,45"), ("A", 10)),
        (lab(headings="Name,Viewing,L*,a*,b*", row="Red,F11-10,48,70,45"), ("F11", 10)),
        (lab(headings="Name,Light,Angle,L*,a*,b*", row="Red,D65,10°,48,70,45"), ("D65", 10)),
        (lab(headings="Name,Light,Observer,L*,a*,b*", row="Red,C,2,48,70,45"), ("C", 2)),
        (lab(headings="Name,Condition,L*,a*,b*", row="Red,D65 10 deg,48,70,45"), ("D65", 10)),
        (lab(headings="Name,Setup,L*,a*,b*", row="Red,D65/10 SCI,48,70,45"), ("D65", 10)),
        (lab(headings="Name,L* (D65/10°),a* (D65/10°),b* (D65/10°)"), ("D65", 10)),
        (lab(headings="Name,L*[A/2],a*[A/2],b*[A/2]"), ("A", 2)),
        (lab(headings="Name,L_D65_10,a_D65_10,b_D65_10"), ("D65", 10)),
        (lab(headings="Name,D65/10 L*,D65/10 a*,D65/10 b*"), ("D65", 10)),
        (lab(headings="Name,L*,a*,b*\n,D65/10,D65/10,D65/10"), ("D65", 10)),
        (lab(headings="Name,Setup,L*,a*,b*", row="Red,Illuminant D65 / 10 degree,48,70,45"), ("D65", 10)),
        (lab("Conditions: C/2"), ("C", 2)),
        (lab(",D65/10,,"), ("D65", 10)),
        (lab("CIELAB D65 10"), ("D65", 10)),
        (lab("Lichtart/Beobachter;D65/10".replace(";", ",")), ("D65", 10)),
        (lab(footer="Illuminant: D65/10"), ("D65", 10)),
        (lab(footer="Measured under D65/10"), ("D65", 10)),
        (lab(headings="Name,Filter,L*,a*,b*", row="Red,D65,48,70,45"), ("D50", 2)),
        (lab(headings="Name,Mode,L*,a*,b*", row="Red,M1 (D50),48,70,45"), ("D50", 2)),
        (lab(headings="Name,Grade,Position,L*,a*,b*", row="Red,A,F2,48,70,45"), ("D50", 2)),
        (book({"D65-10": [["Name", "L", "a", "b"], ["Red", 48, 70, 45]]}), ("D65", 10)),
        ("Name,Red\nIlluminant,D65/10\nL*,48\na*,70\nb*,45\n", ("D65", 10)),
    ],
)
def test_the_light_of_lab(read, content, light):
    (sample,) = read(content)
    assert (sample.name, sample.lab, (sample.illuminant, sample.observer)) == ("Red", (48, 70, 45), light)


def test_the_light_may_change_down_a_table(read):
    content = lab("Illuminant: D50/2", footer="Illuminant: A/10\nRed,55,68,58")
    assert [(one.illuminant, one.observer) for one in read(content)] == [("D50", 2), ("A", 10)]


@pytest.mark.parametrize(
    "headings",
    [
        "L*,C*,h°",
        "L,C,H",
        "L*,C*ab,hab",
        "LCH_L,LCH_C,LCH_H",
        "Lightness,Chroma,Hue",
        "L*,C*,h (deg)",
        "L*,C*,hº",
    ],
)
def test_lch(read, headings):
    assert read(f"Name,{headings}\nSky,60,20,270\n")[0].lab == pytest.approx((60, 0, -20), abs=1e-5)


@pytest.mark.parametrize(
    ("titles", "headings"),
    [
        ("Color scale,Hunter Lab\n", "L,a,b"),
        ("Hunter L a b values\n", "L,a,b"),
        ("Scale: HunterLab\n", "L,a,b"),
        ("", "Hunter L,Hunter a,Hunter b"),
        ("", "L (Hunter),a (Hunter),b (Hunter)"),
        ("", "Hunter L,a,b"),
        ("", "HL,Ha,Hb"),
    ],
)
def test_hunter_lab_against_colour_science(read, titles, headings):
    viewing = Viewing("C", 2)
    xyz = viewing.xyz(np.array([RED]))
    hunter = colour.XYZ_to_Hunter_Lab(xyz[0], viewing.white, colour.XYZ_to_K_ab_HunterLab1966(viewing.white))
    (sample,) = read(f"{titles}Illuminant: C/2\nName,{headings}\nRed,{','.join(map(str, hunter))}\n")
    assert sample.lab == pytest.approx(viewing.xyz_to_lab(xyz)[0], abs=0.02)


def test_hunterlab_is_also_a_maker(read):
    assert read(lab("Instrument: HunterLab UltraScan", headings="Name,L*,a*,b*"))[0].lab == (48, 70, 45)
    assert read(lab(headings="Name,L,a,b,L*,a*,b*", row="Red,41,66,23,48,70,45"))[0].lab == (48, 70, 45)
    unsure, account = (
        lab("Instrument: HunterLab ColorFlex", headings="Name,L,a,b", row="Red,41,66,23"),
        Account(),
    )
    assert read(unsure, account=account)[0].lab == (41, 66, 23)
    assert [warning.code for warning in account.warnings] == ["perhaps_hunter"]
    assert read(unsure, hints=Hints(values="hunter"))[0].lab[0] == pytest.approx(48, abs=0.1)


def kinds(heading, first, second):
    return delimited([["Name", heading, *BANDS], ["Ink", first, *YELLOW], ["Ink", second, *RED]])


@pytest.mark.parametrize(
    ("content", "first", "second"),
    [
        (kinds("Specular component", "Included", "Excluded"), "SCI", "SCE"),
        (kinds("Specular included", "yes", "no"), "SCI", "SCE"),
        (kinds("模式", "包含镜面反射", "排除镜面反射"), "SCI", "SCE"),
        (kinds("M condition", "0", "1"), "M0", "M1"),
        (kinds("Filter", "No", "UVcut"), "M0", "M2"),
        (delimited([["Name", "Mode", *BANDS], ["Ink", "SCI", *YELLOW], ["", "SCE", *RED]]), "SCI", "SCE"),
        (kinds("Mode", "SPIN", "SPEX"), "SCI", "SCE"),
        (kinds("Geometry", "di:8°", "de:8°"), "SCI", "SCE"),
        (kinds("Glanz", "sci", "sce"), "SCI", "SCE"),
        (kinds("Group Traits", "SCI/100", "SCE/100"), "SCI", "SCE"),
        (kinds("Filter", "M0 (No filter)", "M2 (UV cut)"), "M0", "M2"),
        (kinds("Messbedingung", "M1", "M3"), "M1", "M3"),
        (kinds("Setup", "M1 SCI", "M1 SCE"), "SCI", "SCE"),
        (delimited([["Name", *BANDS], ["Ink (SCI)", *YELLOW], ["Ink (SCE)", *RED]]), "SCI", "SCE"),
        (down(("Ink_M0", YELLOW), ("Ink_M1", RED)), "M0", "M1"),
        (
            text(across([["Name", "Mode", *BANDS], ["Ink", "SCI", *YELLOW], ["Ink", "SCE", *RED]])),
            "SCI",
            "SCE",
        ),
        (along(YELLOW, "Specular: SCI") + "Specular: SCE\n" + delimited([["Red", *RED]]), "SCI", "SCE"),
        (
            book(
                {kind: [["Name", *BANDS], ["Ink", *values]] for kind, values in (("M0", YELLOW), ("M1", RED))}
            ),
            "M0",
            "M1",
        ),
    ],
)
def test_kinds_of_reading(read, saved, content, first, second):
    assert [sample.origin.condition for sample in read(content)] == [first, second]
    assert [sample.reflectance for sample in read(content, prefer=second)] == [RED]
    account = Account()
    assert [sample.reflectance for sample in read_mix_table(saved(content), account=account).samples] == [
        YELLOW
    ]
    assert [warning.code for warning in account.warnings] == ["one_kind_taken"]


def test_kinds_side_by_side(read):
    headings = [f"{kind} {nm}" for kind in ("SCI", "SCE") for nm in BANDS]
    content = delimited([["Name", *headings], ["Ink", *YELLOW, *RED]])
    assert [(one.reflectance, one.origin.condition, one.inks) for one in read(content)] == [
        (YELLOW, "SCI", {})
    ]
    assert [(one.reflectance, one.origin.condition) for one in read(content, prefer="SCE")] == [(RED, "SCE")]


def test_mixes_that_are_numbered_like_conditions_are_all_kept(saved):
    for heading, form in (("Name", "M{}"), ("Muestra", "M{}"), ("Koe", "M{}"), ("Name", "Mix M{}")):
        rows = [[heading, "Yellow", *BANDS], *([form.format(at), 5 * at, *RED] for at in (1, 2, 3))]
        assert [one.name for one in read_mix_table(saved(delimited(rows))).samples] == [
            row[0] for row in rows[1:]
        ]


@pytest.mark.parametrize(
    "content",
    [
        down(("Red log(1/R)", ABSORBANCE)),
        down(("Red", ABSORBANCE), titles=["Data: -log10(R)"]),
        down(("Red (K/S)", KS)),
        down(("Red K/S", KS), ("Red %R", PERCENT)),
        down(("Red", KS), titles=["Kubelka-Munk values"]),
        down(("Dark", [800] * 31), ("Reference", [20800] * 31), ("Sample", COUNTS), ("Red R (%)", PERCENT)),
        down(("Red %R", PERCENT), ("Std dev", [0.1] * 31)),
        along(KS, label="K/S {}"),
        along(KS, ",K/S"),
        along(KS, "Values,K/S"),
        along(RED, "K/S,12.3", "Transmission: off", "Lamp: xenon"),
        along(RED, "Light source: LED lamp"),
        delimited([["Name", "Data type", *BANDS], ["Red", "K/S", *KS], ["Red", "%R", *PERCENT]]),
        delimited(
            [
                ["Name", "nm", "K/S"],
                *(["Red", nm, value] for nm, value in zip(BANDS, KS, strict=True)),
                *(["Red 2", nm, value] for nm, value in zip(BANDS, KS, strict=True)),
            ]
        ),
        "Red,,Pink,\nWavelength (nm),%R,Wavelength (nm),%R\n"
        + delimited(zip(BANDS, PERCENT, BANDS, PERCENT, strict=True)),
    ],
)
def test_what_is_certain_is_converted(read, content):
    samples = read(content)
    assert samples[0].name == "Red" and all(
        one.reflectance == pytest.approx(RED, abs=1e-5) for one in samples
    )


@pytest.mark.parametrize(
    "name", ["Lamp black", "Transparent yellow", "Signal red", "Display blue", "T", "Count Blue"]
)
def test_names_that_sound_like_quantities(read, name):
    assert made.pairs(read(down((name, RED), ("Other", YELLOW)))) == [(name, RED), ("Other", YELLOW)]


FIELDS = "SAMPLE_NAME XYZ_X XYZ_Y XYZ_Z"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        *(
            (down((heading, PERCENT)), "transmittance")
            for heading in ("T%", "T (%)", "Transmission", "Film %T", "透过率", "Transmission (%)")
        ),
        (along(PERCENT, name="Film %T"), "transmittance"),
        ("Name,X,Y (cd/m2),Z\nRed,41,21,2", "a light"),
        (lab(headings="Name,Light/Observer,L*,a*,b*", row="Red,Horizon/10,48,70,45"), "illuminant Horizon"),
        (lab("Colour space: Oklab", headings="Name,L,a,b"), "another colour space"),
        (lab(headings="Name,L*,C*(uv),h(uv)"), "no measurements"),
        (along(PERCENT, label="T{}"), "transmittance"),
        (along(PERCENT, "Measurement mode,Transmittance"), "transmittance"),
        (along(PERCENT, "Mode: Total Transmission"), "transmittance"),
        (text([["Name", *BANDS], ["", *["%T"] * 31], ["Red", *PERCENT]]), "transmittance"),
        (text([["%T", *BANDS], ["Red", *PERCENT]]), "transmittance"),
        (
            made.QTX.replace("STD_INST", "BAT_X=1\nSTD_VIEWING=%T LAV\nSTD_INST").partition("[BATCH")[0],
            "transmittance",
        ),
        (cgats(FIELDS, ["1 40 20 2"], 'MEAS_TYPE "TRANSMISSIVE"'), "transmittance"),
        (made.CXF.replace("ReflectanceSpectrum", "TransmittanceSpectrum"), "transmittance"),
        *(
            (down((heading, RED)), "lamp")
            for heading in (
                "Radiance",
                "Relative power",
                "SPD",
                "µW/cm²/nm",
                "Emission",
                "Relative spectral power",
            )
        ),
        (down(("Value", RED), titles=["Viewing booth lamp"]), "lamp"),
        (along(RED, "Measurement type: Emissive"), "lamp"),
        (cgats(FIELDS, ["1 40 20 2"], 'MEASUREMENT_SOURCE "MeasurementMode=Emission"'), "lamp"),
        (cgats(FIELDS, ["1 40 20 2"], 'DEVICE_CLASS "DISPLAY"'), "display"),
        *((down((heading, COUNTS)), "counts") for heading in ("Counts", "Intensity (a.u.)", "Raw", "Sample")),
        (
            down(("Dark counts", [800] * 31), ("White counts", [20800] * 31), ("Sample counts", COUNTS)),
            "counts",
        ),
        *(
            (down((heading, ABSORBANCE)), "--values absorbance")
            for heading in ("Abs", "Absorbance", "Optical density", "Absorbance (AU)", "Density")
        ),
        (along(ABSORBANCE, label="A{}"), "--values absorbance"),
        (along(RED, "Prints for the K/S fit"), "--values ks"),
    ],
)
def test_the_rest_is_refused_by_name(refusal, content, cause):
    assert cause in refusal(content)


def test_the_user_may_say_what_the_values_are(read):
    assert read(down(("Abs", ABSORBANCE)), hints=Hints(values="absorbance"))[0].reflectance == pytest.approx(
        RED, abs=1e-5
    )
    assert read(down(("Intensity", RED)), hints=Hints(values="reflectance"))[0].reflectance == RED


@pytest.mark.parametrize("values", [DARK, NAVY])
@pytest.mark.parametrize(
    "layout",
    [
        *(
            lambda values, heading=heading: down((heading, values))
            for heading in ("Ink %R", "Ink R%", "Ink, reflectance (%)", "%R Ink", "Ink [%]")
        ),
        *(
            lambda values, title=title: along(values, title)
            for title in (
                "%R",
                "Reflectance (%)",
                "Unit: %R",
                "Spectral data in % reflectance",
                ",%",
                "Reflexion in %",
                "Reflectance in percent",
            )
        ),
        lambda values: along(values, label="%R {}"),
        lambda values: along(values) + "Values: %R\n",
        lambda values: text([["Name", *BANDS], ["", *["%R"] * 31], ["Ink", *values]]),
        lambda values: text([["Name", "Unit", *BANDS], ["Ink", "%R", *values]]),
        lambda values: text(across([["", "nm", *BANDS], ["%R", "Ink", *values], ["%R", "Ink 2", *values]])),
        lambda values: text(across([["Name", "nm", *BANDS], ["Ink", "%R", *values]])),
    ],
)
def test_a_percent_heading_holds_over_very_dark_samples(read, layout, values):
    assert read(layout(values))[0].reflectance == pytest.approx([value / 100 for value in values])


@pytest.mark.parametrize(
    "content",
    [
        along(DARK, name="Sample 1"),
        along([value + 0.0013 for value in DARK], name="Tiefschwarz"),
        along([value + 0.3013 for value in DARK], name="S1"),
        along(NAVY, name="S2"),
        down(("S1", DARK), ("S2", NAVY)),
    ],
)
def test_without_one_they_are_questioned(refusal, content):
    assert "--scale" in refusal(content)


def test_light_colours_in_factors_are_not(read):
    brightened = [
        round(value + 0.25 * math.exp(-(((nm - 440) / 20) ** 2)), 4)
        for nm, value in zip(BANDS, PAPER, strict=True)
    ]
    for values, name in (
        (PAPER, "S1"),
        (brightened, "S2"),
        (DARK, "Paper"),
        (PAPER, "Black 2%"),
        (YELLOW, "Dark yellow"),
    ):
        assert read(along(values, name=name))[0].reflectance == tuple(values)
    assert read(along(RED, "Reflectance (%)"))[0].reflectance == RED


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Mode,Colour description", "M0,{}"),
        ("Label,Shade name", "-,{}"),
        ("No.,Spot colour", "{at},{}"),
        ("ID,Operator name,Product", "{at},Ann {at},{}"),
        ("Operator,Väri", "Ann,{}"),
        ("Type,Nimi", "Standard,{}"),
        ("Date,Farbbezeichnung", "2024-03-0{at},{}"),
        ("Index,File name,Colour name", "{at},a{at}.csv,{}"),
        ("Name,Standard description", ",{}"),
        ("#,Illuminant,Pantone", "{at},D50,{}"),
        ("Customer,Brand colour", "Acme,{}"),
        ("Specular,Stamp,Item", "SCI,2024-03-0{at} 10:00,{}"),
    ],
)
def test_names_come_from_the_column_that_names(read, headings, cells):
    names = ["Marmalade", "Harbour", "Fern"]
    rows = [f"{cells.format(name, at=at)},50,{at},2" for at, name in enumerate(names, 1)]
    assert [sample.name for sample in read("\n".join([f"{headings},L,a,b", *rows]))] == names


@pytest.mark.parametrize(
    ("heading", "limits"),
    [
        ("Tolerance", {"de00": 2}),
        ("dE tolerance", {"de00": 2}),
        ("Max ΔE76", {"de76": 2}),
        ("Tol CMC", {"cmc": 2}),
        ("dE", {}),
    ],
)
def test_a_stated_tolerance_is_the_targets_own(read, heading, limits):
    assert read(lab(headings=f"Name,L,a,b,{heading}", row="Red,48,70,45,2"))[0].limits == limits


@pytest.mark.parametrize("format", FORMATS)
def test_tolerances_and_specular_modes_are_exported(tmp_path, format):
    samples = [
        Sample("a", RED, origin=Origin(condition="SCI"), limits={"cmc": 2, "hue_angle": 1.5}),
        Sample("b", RED, origin=Origin(condition="SCE")),
    ]
    for chosen in (samples, samples[:1]):
        write_samples(tmp_path / "out", chosen, format)
        assert read_samples(tmp_path / "out") == chosen


def test_the_dots_of_spot_inks(read):
    content = cgats(
        "SAMPLE_NAME 2CLR_1 2CLR_2 LAB_L LAB_A LAB_B",
        ["A1 40 0 60 50 40"],
        "LGOMCCHANNEL01 \"InkName = 'Orange'\"",
    )
    assert read(content)[0].dots == {"Orange": 40, "2": 0}
