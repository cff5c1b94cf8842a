"""Layouts that other programs write, rebuilt here with synthetic values."""

import colour
import numpy as np
import pytest

from edge.samples import Origin
from tests.formats import made
from tests.formats.made import (
    BANDS,
    BOTH,
    PAPER,
    RED,
    YELLOW,
    cgats,
    curve,
    cxf,
    cxf_object,
    delimited,
    joined,
    pairs,
    specification,
    spectrum,
)


@pytest.mark.parametrize(
    "heading",
    [
        "{}",
        "{}nm",
        "{} nm",
        "{}.0",
        "nm{}",
        "NM_{}",
        "R{} nm",
        "R_{}",
        "%R {}",
        "SPEC_{}",
        "SPECTRAL_{}",
        "X{}",
        "{} [%]",
        "λ{}",
    ],
)
def test_headings_of_wavelengths(read, heading):
    rows = [["name", *map(heading.format, BANDS)], *([name, *(v * 100 for v in s)] for name, s in BOTH)]
    assert pairs(read(delimited(rows))) == BOTH


def test_i1profiler(read):
    keywords = (
        'INSTRUMENTATION\t"i1Pro 3 ; Serial number 3001"\nCREATED\t"2024-03-01T10:00:00"\n'
        'MEASUREMENT_SOURCE\t"MeasurementCondition=M1\tFilter=D65"'
    )
    fields = "SAMPLE_ID\tSAMPLE_NAME\tCMYK_C\tCMYK_M\tCMYK_Y\tCMYK_K\tXYZ_X\tXYZ_Y\tXYZ_Z\t"
    rows = ["1\t-\t   0.00\t0\t0\t0\t0,96422\t1\t0,82521\t", "2\tA2\t100\t90\t0\t5\t0.02\t0.02\t0.1\t"]
    white, blue = read(cgats(fields, rows, keywords))
    assert (white.name, white.illuminant, blue.name) == ("1", "D50", "A2")
    assert white.lab == pytest.approx((100, 0, 0), abs=0.05)
    assert blue.dots == {"c": 100, "m": 90, "y": 0, "k": 5}
    assert blue.origin == Origin("i1Pro 3", "3001", "M1", "2024-03-01T10:00:00")


def test_argyll_high_resolution_with_a_calibration_table(read):
    wavelengths = np.linspace(380, 730, 106)
    fields = "SAMPLE_ID " + " ".join(f"SPEC_{nm:.0f}" for nm in wavelengths)
    text = cgats(fields, [f"1 {joined(curve(600, wavelengths), ' ', 100)}"], 'SPECTRAL_NORM "100.0"')
    (sample,) = read(text + cgats("RGB_I RGB_R", ["0 0", "1 1"]))
    assert sample.reflectance == pytest.approx(RED, abs=3e-4)


def test_argylls_other_tables_and_lights_are_no_samples(read, refusal):
    assert pairs(read(made.CGATS + cgats("INDEX XYZ_X XYZ_Y XYZ_Z", ["0 96 100 82"]))) == BOTH
    assert "of a light" in refusal('MEAS_TYPE "AMBIENT"\n' + made.CGATS)


def test_two_tables_of_measurements(read):
    assert pairs(read(made.CGATS + made.CGATS)) == BOTH * 2


@pytest.mark.parametrize(
    ("keywords", "light"),
    [
        ("", ("D50", 2)),
        ('WEIGHTING_FUNCTION "ILLUMINANT, D65"\nWEIGHTING_FUNCTION "OBSERVER, 10 degree"', ("D65", 10)),
        ('WEIGHTING_FUNCTION "ILLUMINANT, F2"\nWEIGHTING_FUNCTION "OBSERVER, 10 degree"', ("F2", 10)),
        ('WEIGHTING_FUNCTION "ILLUMINANT, A"', ("A", 2)),
        ('ILLUMINATION_NAME "F11"\nOBSERVER_ANGLE "10"', ("F11", 10)),
        ('ILLUMINANT "C"\nOBSERVER "1964"', ("C", 10)),
        ('MEASUREMENT_SOURCE "Illumination=D65\tObserverAngle=10°\tFilter=No"', ("D65", 10)),
        ('MEASUREMENT_SOURCE "A"', ("D50", 2)),  # the instrument's lamp
        ('MEASUREMENT_SOURCE "D65"', ("D50", 2)),
        ('INSTRUMENTATION "D65, 10 degree, geometry 45/0"', ("D65", 10)),
        ('BARBIERI_INFO_2 "MR,Illuminant=D50,Observer=10,Density=Status T"', ("D50", 10)),
        ('CREATED "2/10/2014"\nDESCRIPTOR "Plate C/10, dried at 10°C"', ("D50", 2)),
    ],
)
def test_xyz_is_converted_with_the_files_own_white(read, keywords, light):
    (sample,) = read(cgats("SAMPLE_ID XYZ_X XYZ_Y XYZ_Z", ["1 30 20 10"], keywords))
    observer = {2: "CIE 1931 2 Degree Standard Observer", 10: "CIE 1964 10 Degree Standard Observer"}[
        light[1]
    ]
    white = colour.CCS_ILLUMINANTS[observer][light[0].replace("F", "FL")]
    assert (sample.illuminant, sample.observer) == light
    assert sample.lab == pytest.approx(colour.XYZ_to_Lab([0.3, 0.2, 0.1], white), abs=0.15)


@pytest.mark.parametrize(
    ("text", "light"),
    [
        ("name,L,a,b\nRed,48,70,-4.5", ("D50", 2)),
        ("Name;b*;a*;L*\nRed;−4,5;70;48", ("D50", 2)),
        ("Data Name,L*(D65),a*(D65),b*(D65),dL*(D65),da*(D65),db*(D65)\nRed,48,70,-4.5,1,1,1", ("D65", 2)),
        ("ID,Name,CIE L (A/10),CIE a (A/10),CIE b (A/10)\n1,Red,48,70,-4.5", ("A", 10)),
        ("Illuminant:,D65\nObserver:,10°\n\nname,R,G,B,L,A,B\nRed,1,2,3,48,70,-4.5", ("D65", 10)),
        ("Lab D65/10°\nname,L,a,b\nRed,48,70,-4.5", ("D65", 10)),
        ("name,Ill/Obs,L,a,b\nRed,F02/10,48,70,-4.5", ("F2", 10)),
        ("name,illuminant,L,a,b\nRed,D65/10,48,70,-4.5", ("D65", 10)),
    ],
)
def test_tables_of_lab(read, text, light):
    (sample,) = read(text)
    assert (sample.name, sample.lab, sample.reflectance) == ("Red", (48, 70, -4.5), None)
    assert (sample.illuminant, sample.observer) == light


def test_an_illuminant_without_weights_is_only_for_showing(read, refusal):
    text = cgats("SAMPLE_ID LAB_L LAB_A LAB_B", ["1 50 0 0"], 'ILLUMINATION_NAME "D75"')
    assert "only for illuminant D75" in refusal(text)
    assert read(text, any_illuminant=True)[0].illuminant == "D75"


def test_sample_numbers_are_not_taken_for_wavelengths(read):
    samples = read(delimited([["no", "L", "a", "b"], *([n, 50, 1, 2] for n in range(380, 731))]))
    assert (len(samples), samples[0].lab) == (351, (50, 1, 2))


def test_samples_in_columns_may_be_named_by_number(read):
    rows = [["nm", 485, 486, 487], *zip(BANDS, RED, YELLOW, PAPER, strict=True)]
    assert pairs(read(delimited(rows))) == [("485", RED), ("486", YELLOW), ("487", PAPER)]


def test_a_lone_spectrum_takes_the_files_name(read):
    for heading in ("", "Wavelength (nm)\t%R\n", "Integration time:\t100\n>>>>>Begin<<<<<\n"):
        text = heading + "".join(f"{nm}.00\t{value * 100:g}\n" for nm, value in zip(BANDS, RED, strict=True))
        assert pairs(read(text)) == [("file", RED)]


def test_bands_beyond_an_instruments_range_may_be_empty_or_zero(read):
    rows = [["name", *range(380, 731, 10)], ["Red", "", "---", *RED, 0, 0, 0]]
    assert pairs(read(delimited(rows))) == [("Red", RED)]


def flat(*levels):
    return delimited([["name", *BANDS], *(["s", *[level] * 31] for level in levels)])


def test_the_scale_is_the_files_not_the_samples(read):
    assert [sample.reflectance[0] for sample in read(flat(0.7, 90))] == [0.007, 0.9]
    assert [sample.reflectance[0] for sample in read(flat(0.7, 1.1))] == [0.7, 1.1]
    assert read(flat(2.1))[0].reflectance[0] == 0.021
    assert read(flat(0.7), scale="percent")[0].reflectance[0] == 0.007


def test_fluorescent_ink_stays_in_factors(read):
    glowing = tuple(2.5 * value for value in RED)
    assert pairs(read(delimited([["name", *BANDS], ["Neon", *glowing]]))) == [("Neon", glowing)]


def test_an_ambiguous_scale_needs_the_flag_or_a_stated_lightness(read, refusal):
    black = np.linspace(0.9, 1.8, 31).round(2)
    text = delimited([["name", *BANDS], ["Black", *black]])
    assert "--scale" in refusal(text)
    assert read(text, scale="factor")[0].reflectance[0] == 0.9
    assert read(delimited([["name", *"Lab", *BANDS], ["Black", 12, 0, 3, *black]]))[0].reflectance[0] == 0.009
    assert "line 3: 90 is no possible" in refusal(flat(0.7, 90), scale="factor")
    assert "--scale" in refusal("name,X,Y,Z\nBlack,0.9,0.95,0.8")


def test_dots_alone(read, refusal):
    for text in ("name,C,M,Y\nSky,60,10,0\n", cgats("SAMPLE_NAME CMY_C CMY_M CMY_Y", ["Sky 60 10 0"])):
        (sample,) = read(text, colours=False)
        assert (sample.name, sample.dots, sample.lab) == ("Sky", {"c": 60, "m": 10, "y": 0}, None)
        assert "no measurements" in refusal(text)
    assert "line 2: C is 160" in refusal("name,C,M,Y\nSky,160,10,0\n", colours=False)
    assert "line 2: no C, M and Y" in refusal(made.CSV, colours=False)


def test_mxf_pairs_readings_with_targets_by_their_place(read):
    def place(column):
        return f'<TagCollection Name="Location"><Tag Name="Column" Value="{column}"/></TagCollection>'

    def target(column, cyan):
        cmyk = f"<Cyan>{cyan}</Cyan><Magenta>0</Magenta><Yellow>0</Yellow><Black>0</Black>"
        dots = f"<DeviceColorValues><ColorCMYK>{cmyk}</ColorCMYK></DeviceColorValues>"
        return cxf_object(f"Target{column}", "", "Target", dots + place(column))

    def reading(condition, column, values):
        kind = f"{condition}_Measurement"
        return cxf_object(f"{kind}{column}", spectrum(values), kind, place(column))

    readings = [
        reading("M0", 2, RED),
        reading("M0", 1, YELLOW),
        reading("M1", 1, PAPER),
        reading("M1", 2, RED),
    ]
    text = cxf([target(1, 10), target(2, 20), *readings])
    found = [(s.name, s.dots["c"], s.reflectance, s.origin.condition) for s in read(text)]
    assert found == [("Target2", 20, RED, "M0"), ("Target1", 10, YELLOW, "M0")]
    assert read(text, prefer="M1")[0].reflectance == PAPER


def test_cxf_x4_names_its_tints(read):
    steps = {"a": PAPER, "b": RED, "c": YELLOW}
    custom = (
        '<CustomResources><s:SpotInkCharacterisation xmlns:s="http://colorexchangeformat.com/CxF3-SpotInk">'
        '<s:MeasurementSet Background="Substrate"><s:Measurement TintLevel="0" ObjectRef="a"/>'
        '<s:Measurement TintLevel="100" ObjectRef="b"/></s:MeasurementSet>'
        '<s:MeasurementSet Background="ProcessBlack"><s:Measurement TintLevel="100" ObjectRef="c"/>'
        "</s:MeasurementSet></s:SpotInkCharacterisation></CustomResources>"
    )
    text = cxf([cxf_object("Red", spectrum(values), key=key) for key, values in steps.items()], custom=custom)
    assert pairs(read(text)) == [("Red 0 %", PAPER), ("Red 100 %", RED), ("Red 100 % on black", YELLOW)]


def test_cxf_with_a_spectrum_for_each_condition(read):
    lamp = "<WavelengthRange StartWL='400'/><Device><DeviceIllumination>{}</DeviceIllumination></Device>"
    lamps = specification("p", inside=lamp.format("M0_Incandescent")) + specification(
        "q", inside=lamp.format("M1_Daylight")
    )
    text = cxf([cxf_object("Red", spectrum(RED, "p") + spectrum(YELLOW, "q"))], lamps)
    assert pairs(read(text)) == pairs(read(text, prefer="M3")) == [("Red", RED)]
    assert pairs(read(text, prefer="M1")) == [("Red", YELLOW)]


def test_cxf_spectra_at_other_wavelengths(read):
    coarse = spectrum(curve(600, range(380, 721, 20)), attributes='StartWL="380"')
    points = "".join(
        f'<SpectralPoint WL="{nm}">{v}</SpectralPoint>' for nm, v in zip(BANDS, RED, strict=True)
    )
    objects = [cxf_object("a", coarse), cxf_object("b", f"<CustomSpectrum>{points}</CustomSpectrum>")]
    for sample in read(cxf(objects, specification(inside='<WavelengthRange StartWL="400" Increment="20"/>'))):
        assert sample.reflectance == pytest.approx(RED, abs=0.002)


@pytest.mark.parametrize(
    "value",
    [
        "<ColorCIELab><L>50</L><A>0</A><B>30</B></ColorCIELab>",
        "<ColorCIELCh><L>50</L><C>30</C><H>90</H></ColorCIELCh>",
        "<ColorCIEXYZ><X>17.463</X><Y>18.419</Y><Z>7.890</Z></ColorCIEXYZ>",
        "<ColorCIExyY><x>0.39895</x><y>0.42079</y><Y>18.419</Y></ColorCIExyY>",
    ],
)
def test_cxf_without_spectra(read, value):
    (sample,) = read(cxf([cxf_object("Ochre", value)], specification(light="D65", observer=10)))
    assert (sample.illuminant, sample.observer) == ("D65", 10)
    assert sample.lab == pytest.approx((50, 0, 30), abs=0.05)


def test_qtx_wrapped_by_e_mail(read):
    samples = read(made.QTX.replace(f",{YELLOW[12] * 100:g},", f",\n{YELLOW[12] * 100:g},\n"))
    assert pairs(samples) == BOTH
    assert samples[0].origin == Origin("SF600", time="2001-09-09T01:46:40+00:00")


def test_qtx_xyz_needs_its_illuminant(read, refusal):
    text = "[STANDARD_DATA 0]\nSTD_NAME=Grey\nSTD_X=17.463,\nSTD_Y=18.419,\nSTD_Z=19.765,\n"
    assert "XYZ without its illuminant" in refusal(text)
    assert read(text + "STD_CORD_ILLUM=D65 10 Deg")[0].lab == pytest.approx((50, 0, 0), abs=0.05)


def test_mif_without_the_gloss(read):
    assert pairs(read(made.MIF, prefer="SCE")) == [("Grün hell", PAPER), BOTH[1]]
