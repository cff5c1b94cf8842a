"""Each way to keep the same ladders gives the same recipes, or a refusal that names the remedy."""

import pytest

from edge.formats import read_mix_table
from edge.formats.mapping import ROW_SUM, Account, Hints
from tests.formats.made import BANDS, PAPER, cgats, delimited, joined
from tests.formats.shop_tables import (
    CENTRES,
    PRINTS,
    across,
    amounts,
    book,
    german,
    ladder,
    long,
    named,
    number,
    sheets,
    spectrum,
    table,
    text,
    weighed,
    wide,
)


def by_percent(ink, step, at):
    return f"{ink} {step:g}"


def with_second_header(rows, units):
    return [rows[0], [*units, *[""] * (len(rows[0]) - len(units))], *rows[1:]]


def blocks(title, repeat_header=True):
    rows = []
    for ink in CENTRES:
        block = ladder(ink, ["Step", "Percent"], lambda step: ["", step], ["Paper", 0])
        rows += [[title.format(ink)], *block[bool(rows) and not repeat_header :]]
    return text(rows)


def pairs(headings, cells):
    return table(headings, lambda ink, step, at: cells(ink, step))


def eighths(amount):
    whole, part = divmod(round(amount * 8), 8)
    return f"{whole or ''} {part}/8".strip() if part else str(whole)


EXTENDERS = (
    *("Mixing clear", "Clear base", "Transparent medium TM-1", "Trans. white", "PANTONE Transparent White"),
    *("Tint base", "Let down", "Extender varnish", "Verschnitt", "Transparentweiß", "Blanc transparent"),
    *(
        "Base transparente",
        "Bianco trasparente",
        "Laca transparente",
        "メジウム",
        "冲淡剂",
        "调墨油",
        "투명 메디움",
    ),
    *("Clear", "Varnish", "Vehicle", "ClearBase", "MIXING_CLEAR", "Прозрачная основа", "Reducing medium"),
)
NO_INKS = {
    "Film weight (g/m²)": lambda at: 1.4 + at / 100,
    "Ink film µm": lambda at: 1.1,
    "Coat wt": lambda at: 2.2,
    "Viscosity (Zahn 2)": lambda at: 22 + at % 3,
    "Viskosität": lambda at: 22,
    "Temp °C": lambda at: 21.5,
    "Press temperature": lambda at: 23,
    "Température": lambda at: 23,
    "pH": lambda at: 8.9,
    "RH %": lambda at: 45,
    "#": lambda at: at + 2,
    "Lfd. Nr.": lambda at: at + 7,
    "Line": lambda at: at + 1,
    "Cost/kg": lambda at: 9.25,
    "Price (€/kg)": lambda at: "€ 9.25",
    "Preis": lambda at: 12,
    "$/lb": lambda at: "$4.10",
    "Yellow price": lambda at: 6,
    "Anilox (BCM)": lambda at: 4.5,
    "Speed m/min": lambda at: 60,
    "Date": lambda at: "2024-03-01",
    "Made": lambda at: f"0{at % 9 + 1}/03/2024",
    "ΔE00": lambda at: 0.4,
    "Gloss 60°": lambda at: 35,
    "Lot no.": lambda at: 2041,
    "Strength %": lambda at: 100,
    "粘度": lambda at: 25,
    "Drier %": lambda at: 2,
    "Density": lambda at: 1.2,
    "Batch size (kg)": lambda at: 5,
}
READ = {
    **{
        f"weights as {form}": text(weighed(form, form.format("Extender")))
        for form in ("{} wt", "Weight of {} (g)")
    },
    "grams per 50": text(weighed("{} (g per 50 g)", sizes=[50])),
    "grams of a bare batch": text(weighed("{} g", total="Batch")),
    "grams and a let-down": text(weighed("{} g", "Letdown g")),
    "long and wide at once": text(
        table(["Ink", "%", *CENTRES], lambda ink, step, at: [ink, step, *amounts(ink, step)])
    ),
    "long in extender": text(long("Base ink", "% in extender")),
    "long in fractions": text(table(["Ink", "Mass fraction"], lambda ink, step, at: [ink, step / 100])),
    "pairs by rank": text(
        pairs(
            ["First ink", "First %", "Second ink", "Second %"],
            lambda ink, step: [ink, step, "Extender", 100 - step],
        )
    ),
    "numbered sheets": sheets(["Sample", "Osuus"], lambda step: ["x", step], ["Paper", 0], "{1} - {0}"),
    "named on a stock": text(named("Tint {ink} {step} wt% on coated")).replace("Paper", "Some brand"),
    "weights by their names, under a batch size": text(weighed(sizes=[50], name=by_percent), "Batch: 50 g"),
    **{
        f"grams as {form}": text(weighed(form, form.format("Extender")))
        for form in (
            "{} (g)",
            "{} [g]",
            "{}, g",
            "{}_g",
            "{}/g",
            "{} in grams",
            "{} (gr.)",
            "{} (G)",
            "{} kg",
            "{} (lbs)",
            "{} OZ",
            "{} pts",
            "{}（克）",
            "{} weight (g)",
            "g {}",
            "{} (parts by weight)",
            "{} (Teile)",
        )
    },
    **{
        f"percent as {form}": text(wide(form))
        for form in ("{} %", "% {}", "{} (wt%)", "{} wt.-%", "{}_pct", "{} [% w/w]", "{} g/100g")
    },
    **{
        f"total as {total}": text(weighed("{} (g)", total=total))
        for total in (
            "Total",
            "Total weight",
            "Batch (g)",
            "Batch size",
            "Gesamt",
            "Gesamtgewicht (g)",
            "Poids total",
            "Mix weight g",
            "Weight (g)",
            "合计",
            "Sum",
        )
    },
    **{
        f"percent with {name}": text(wide(extra=[name], more=lambda step, at: [100 - step]))
        for name in EXTENDERS
    },
    **{f"grams with {name}": text(weighed("{} g", f"{name} g")) for name in EXTENDERS},
    **{
        f"beside {name}": text(wide(extra=[name], more=lambda step, at, cell=cell: [cell(at)]))
        for name, cell in NO_INKS.items()
    },
    **{
        f"under {title}": text(weighed(extender="Extender"), title)
        for title in ("Unit: g", "Units,kg", "Einwaage in Gramm", "Ladders (lb)")
    },
    **{
        f"percent under {title}": text(wide(), title)
        for title in (
            "Paper: 80 lb gloss",
            "Film weight in g/m2",
            "Board 300 g",
            "Price in EUR per kg",
            "Part 2",
        )
    },
    "unit in a footer": text(weighed(total="Total"), footer="All weights in grams\n"),
    "units on a second line": text(with_second_header(weighed(total="Total"), ["", "g", "g", "g", "g"])),
    "units in the cells": text(weighed(extender="Extender", cell=lambda value: f"{value:g} g")),
    "unit over the columns": text([["", "Grams", "", "", "", "Reflectance"], *weighed(extender="Extender")]),
    "batch size in a title": text(weighed("{} g", sizes=[50]), "Batch size: 50 g"),
    "parts of 16 in the headings": text(weighed("{} (parts of 16)", sizes=[16])),
    "parts of 16 in a title": text(weighed(sizes=[16]), "Formulas in parts of 16"),
    "fractions of parts": text(weighed("{} pts", "Trans white pts", sizes=[2], cell=eighths)),
    "grams per kilogram": text(weighed("{} (g/kg)", sizes=[1000])),
    "stated fractions": text(weighed("{} (fraction)", sizes=[1])),
    "thousands": text(weighed("{} g", "Extender g", sizes=[1600, 3200], cell=lambda value: f"{value:,.0f}")),
    "German thousands": german(
        weighed("{} g", "Verschnitt g", sizes=[1600], cell=lambda value: f"{value:,.0f}")
    )
    .replace(";1,", ";1.")
    .encode("cp1252"),
    "grams of ink in kilograms of extender": text(
        table(
            [*(f"{ink} (g)" for ink in CENTRES), "Extender (kg)"],
            lambda ink, step, at: [*amounts(ink, step * 10), 1 - step / 100],
        )
    ),
    "grams and percent": text(
        table(
            [*(f"{ink} g" for ink in CENTRES), *(f"{ink} %" for ink in CENTRES)],
            lambda ink, step, at: amounts(ink, step / 2) + amounts(ink, step),
        )
    ),
    "percent and a batch weight": text(wide("{} %", ["Batch weight (g)"], lambda step, at: [250])),
    "percent by their names, and a batch weight": text(
        wide(extra=["Batch weight (g)"], more=lambda step, at: [500], name=by_percent)
    ),
    "percent and their sum": text(wide(extra=["Total ink"], more=lambda step, at: [step])),
    "extender and total": text(weighed("{} g", "Extender g", "Total g")),
    "grams with an additive": text(
        table(
            [*CENTRES, "Extender", "Wax"], lambda ink, step, at: [*amounts(ink, step / 2), 49 - step / 2, 1]
        ),
        "Weights in g",
    ),
    **{
        f"long as {ink}, {amount}": text(long(ink, amount))
        for ink, amount in (
            ("Base ink", "Concentration"),
            ("Colorant", "Conc. (%)"),
            ("Colour", "Tint %"),
            ("Farbe", "Anteil"),
            ("Encre", "Pourcentage"),
            ("Tinta", "%"),
            ("油墨", "浓度"),
            ("Ink name", "Ink %"),
            ("Pigment", "Amount"),
            ("Base", "Strength"),
            ("Väri", "%"),
            ("Väri", "Osuus"),
            ("Component", "Level"),
            ("Ink", "Dilution"),
        )
    },
    "long without names": text(
        table(["Ink", "%"], lambda ink, step, at: [ink, step], ["Paper", 0], first=None)
    ),
    "long with the amount first": text(table(["Percent", "Ink"], lambda ink, step, at: [step, ink])),
    "long with signs in the cells": text(
        table(["Ink", "Amount"], lambda ink, step, at: [ink, f"{step}%"], ["none", "0%"])
    ),
    "long in grams": text(
        table(["Ink", "Ink (g)", "Extender (g)"], lambda ink, step, at: [ink, step / 5, 20 - step / 5])
    ),
    "long in grams of a total": text(
        table(["Ink", "Grams", "Total grams"], lambda ink, step, at: [ink, step / 5, 20])
    ),
    "long in grams and percent": text(
        table(["Ink", "Grams", "Percent"], lambda ink, step, at: [ink, step / 5, step])
    ),
    "long with a column of units": text(
        table(["Ink", "Amount", "Unit", "Total"], lambda ink, step, at: [ink, step / 5, "g", 20])
    ),
    "long beside a viscosity": text(table(["Ink", "%", "Viscosity"], lambda ink, step, at: [ink, step, 22])),
    "long in changing case": text(
        table(["Ink", "%"], lambda ink, step, at: [ink.upper() if at % 4 else ink, step])
    ),
    "long with the ink in the names": text(table(["Percent"], lambda ink, step, at: [step], name=by_percent)),
    "long with the inks as names": text(
        table(["Percent"], lambda ink, step, at: [step], name=lambda ink, step, at: ink)
    ),
    "long in German": german(long("Grundfarbe", "Menge [%]", first="Probe")),
    "pairs": text(pairs(["Ink 1", "Amount 1", "Ink 2", "Amount 2"], lambda ink, step: [ink, step, "", ""])),
    "pairs with the extender first": text(
        pairs(["Base1", "Pct1", "Base2", "Pct2"], lambda ink, step: ["Clear base", 100 - step, ink, step])
    ),
    "pairs in grams": text(
        pairs(
            ["Component 1", "g 1", "Component 2", "g 2"],
            lambda ink, step: [ink, step / 2, "Extender", 50 - step / 2],
        )
    ),
    "pairs with like headings": text(
        pairs(["Ink", "g", "Ink", "g"], lambda ink, step: [ink, step / 2, "Medium", 50 - step / 2])
    ),
    "pairs by letter": text(
        pairs(["Ink A", "% A", "Ink B", "% B"], lambda ink, step: [ink, step, "Extender", 100 - step])
    ),
    "pairs with the names together": text(
        pairs(["Ink 1", "Ink 2", "Ink 1 %", "Ink 2 %"], lambda ink, step: [ink, "Extender", step, 100 - step])
    ),
    "pairs with a spare pair": text(
        pairs(["Ink 1", "% 1", "Ink 2", "% 2", "Ink 3", "% 3"], lambda ink, step: [ink, step, "-", 0, "", ""])
    ),
    "a line for each ink of a mix": text(
        [
            row
            for one in long(amount="Grams")
            for row in ([one, [one[0], "Extender", 100 - one[2]]] if one[1] in CENTRES else [one])
        ]
    ),
    "a sheet for each ink": sheets(["Sample", "%"], lambda step: [f"S{step}", step], ["Paper", 0]),
    "sheets called ladders": sheets(["Tint %"], lambda step: [step], [0], "{} ladder"),
    "sheets with the paper among the amounts": sheets(["Concentration"], lambda step: [step], ["paper"]),
    "sheets in grams": sheets(
        ["Step", "Ink g", "Extender g"], lambda step: ["", step, 100 - step], ["Substrate", "", ""]
    ),
    "sheets with titles": sheets(
        ["Name", "Percent"], lambda step: ["x", step], ["Paper", 0], "Sheet{1}", ["Ink: {}"]
    ),
    "sheets with bare steps": sheets(["Name"], lambda step: [f"{step}%"], ["Paper"]),
    "sheets with their own columns": book(
        {ink: ladder(ink, ["sample", ink], lambda step: ["x", step], ["Paper", 0]) for ink in CENTRES}
    ),
    "recipes on a sheet of their own": book(
        {"Recipes": [row[:4] for row in wide()], "Spectra": [row[:1] + row[4:] for row in wide()]}
    ),
    "blocks under keyed titles": blocks("Ink: {}", repeat_header=False),
    "blocks under bare titles": blocks("{}"),
    "across": text(across(long("Ink", "Amount %"))),
    "across, in grams": text(across(weighed("{} (g)", "Extender (g)"))),
    "across, with the paper last": text(across([long()[0], *long()[2:], long()[1]])),
    "across, with the recipe below": text(across([row[:1] + row[3:] + row[1:3] for row in long()])),
    "across, without names": text(
        across(table(["Ink", "Percent"], lambda ink, step, at: [ink, step], ["Paper", 0], first=None))
    ),
    "across, in pairs": text(
        across(pairs(["Ink 1", "% 1", "Ink 2", "% 2"], lambda ink, step: [ink, step, "Extender", 100 - step]))
    ),
    "across, with the wavelengths last": text([[*row[1:], row[0]] for row in across(long())]),
    "across, by names": text(across(named("{ink} {step}%"))),
    "across, in a workbook": book({"Data": across(long())}),
    "a line for each wavelength": text(
        [
            ["sample", "Ink", "%", "nm", "R"],
            *([*row[:3], nm, value] for row in long()[1:] for nm, value in zip(BANDS, row[3:], strict=True)),
        ]
    ),
    **{
        f"named {form}": text(named(form))
        for form in (
            "{ink} {step} %",
            "{step}% {ink}",
            "{ink}_{step}%",
            "{ink}-{step}pct",
            "{ink} ({step}%)",
            "{ink} @ {step}%",
            "{ink}{step}%",
            "{at:02} {ink} {step}%",
            "{ink} {step}% tint",
            "{ink} {step}% #1",
        )
    },
    "named in German": german(named("{ink} {step} %")).replace("Paper", "Papierweiß"),
    "named in CGATS": cgats(
        "SAMPLE_NAME\t" + "\t".join(f"SPECTRAL_NM{nm}" for nm in BANDS),
        [f'"{row[0]}"\t{joined(row[1:], chr(9))}' for row in named("{ink} {step}%")[1:]],
    ),
    "written out": text(table(["Recipe"], lambda ink, step, at: [f"{ink} {step}% + Extender {100 - step}%"])),
}
WARNED = {
    "percent under a batch size": (text(wide(), "Batch size: 500 g"), "perhaps_of_batch"),
    "a vague extender, and no unit": (text(weighed(extender="Medium")), "unit_not_stated"),
    "names beside an unknown figure": (
        text(table(["Hinta"], lambda ink, step, at: [9], name=lambda ink, step, at: f"{ink} {step}%")),
        "column_guessed",
    ),
    "an extender, and no unit": (text(weighed(extender="Extender")), "unit_not_stated"),
    "a total, and no unit": (text(weighed(total="Total")), "unit_not_stated"),
    "fractions that come to 1": (text(weighed(extender="Extender", sizes=[1])), "unit_not_stated"),
    "volumes": (text(weighed("{} ml", "Extender ml")), "amounts_by_volume"),
    "an extender of an unknown name": (
        text(wide(extra=["TB-100"], more=lambda step, at: [100 - step])),
        "column_guessed",
    ),
    "grams of it": (text(weighed("{} g", "Jatkeaine g", name=by_percent)), "column_guessed"),
    "a figure of an unknown name": (
        text(wide(extra=["Lämpötila"], more=lambda step, at: [21 + at % 2])),
        "column_guessed",
    ),
    "long, beside such a figure": (
        text(table(["Ink", "%", "Hinta"], lambda ink, step, at: [ink, step, 9])),
        "column_guessed",
    ),
    "merged cells": (
        text(table(["Ink", "%"], lambda ink, step, at: ["" if at % 4 else ink, step])),
        "ink_filled_down",
    ),
    "names without a sign": (text(named("{ink} {step}")), "recipes_from_names"),
}
ASKED = {
    "grams of no known whole": (text(weighed("{} g", sizes=[50])), "--mix-total", Hints(mix_total=50)),
    "a total that leaves the extender out": (
        text(
            table([*CENTRES, "Total"], lambda ink, step, at: [*amounts(ink, step / 2), step / 2]), "In grams"
        ),
        "--mix-total",
        Hints(mix_total=50),
    ),
    "grams of an unknown extender or total": (
        text(weighed("{} g", "Jatkeaine g", sizes=range(32, 80, 4))),
        "--mix-total",
        Hints({"Jatkeaine g": "extender"}),
    ),
    "percent or grams of a large batch": (
        text(wide(extra=["Batch weight"], more=lambda step, at: [500])),
        "--amounts",
        Hints(amounts="percent"),
    ),
    "weights without a unit": (
        text(weighed(sizes=[400])),
        "--amounts",
        Hints(amounts="grams", mix_total=400),
    ),
    "a figure without a heading": (
        text(wide(extra=[""], more=lambda step, at: [3])),
        "#5=ignore",
        Hints({"#5": "ignore"}),
    ),
    "two columns of amounts": (
        text(table(["Ink", "Amount", "Level"], lambda ink, step, at: [ink, step, at % 4])),
        "--column",
        Hints({"level": "ignore"}),
    ),
}
EXPECTED = [({ink: pytest.approx(step)}, tuple(spectrum(ink, step))) for ink, step in PRINTS]


def check(path, hints=None):
    """Holds the table to the ladders, and answers with the codes of its warnings."""
    account = Account()
    found = read_mix_table(path, hints=hints, account=account)
    assert found.inks == list(CENTRES)
    assert [(sample.inks, sample.reflectance) for sample in found.samples if sample.inks] == EXPECTED
    assert {sample.reflectance for sample in found.samples if not sample.inks} == {PAPER}
    return [warning.code for warning in account.warnings]


@pytest.mark.parametrize("way", READ)
def test_a_table_that_says_enough_is_read_without_a_warning(saved, way):
    assert check(saved(READ[way])) == []


@pytest.mark.parametrize("way", WARNED)
def test_what_is_inferred_is_warned_of(saved, way):
    content, code = WARNED[way]
    assert check(saved(content)) == [code]


@pytest.mark.parametrize("way", ASKED)
def test_what_stays_open_is_refused_with_the_flag_that_settles_it(saved, refusal, way):
    content, flag, hints = ASKED[way]
    assert flag in refusal(content, read_mix_table)
    assert check(saved(content), hints) == []


BOOK = [{"Yellow": 75, "Rubine": 25}, {"Rubine": 60, "Blue": 40}]


@pytest.mark.parametrize(
    "content",
    [
        "name,Yellow g,Rubine g,Blue g\nrust,750,250,\nplum,,600,400\n",
        "name,Yellow,Rubine,Blue\nrust,750,250,\nplum,,600,400\n",
        "name,Yellow g,Rubine g,Blue g,Total g\nrust,30,10,,40\nplum,,3,2,5\n",
        "name,Yellow,Rubine,Blue\nrust,1 lb 8 oz,8 oz,\nplum,,1.2 lb,0.8 lb\n",
        "Formula,Ink,%\nrust,Yellow,75\nrust,Rubine,25\nplum,Rubine,60\nplum,Blue,40\n",
        "Formula,Ink,%\nrust,Yellow,75\n,Rubine,25\nplum,Rubine,60\n,Blue,40\n",
        "Formula,Ink,%\nrust,Yellow,75\nplum,Rubine,60\nrust,Rubine,25\nplum,Blue,40\n",
        "Colour,Base 1,Parts 1,Base 2,Parts 2\nrust,Yellow,12,Rubine,4\nplum,Rubine,9.6,Blue,6.4\n",
        "Ink,rust,plum\nYellow,75,\nRubine,25,60\nBlue,,40\n",
        "sample,rust,plum\nInk 1,Yellow,Rubine\n% 1,75,60\nInk 2,Rubine,Blue\n% 2,25,40\n",
        'name,recipe\nrust,"Yellow 75%, Rubine 25%"\nplum,60% Rubine 40% Blue\n',
    ],
)
def test_a_formula_book_needs_no_ladder_and_no_paper(saved, content):
    found = read_mix_table(saved(content), spectra=False)
    assert [(one.name, one.inks) for one in found.samples] == list(
        zip(("rust", "plum"), map(pytest.approx, BOOK), strict=True)
    )


def test_rows_of_different_sizes_need_to_be_called_whole(saved, refusal):
    content = "name,Yellow g,Rubine g,Blue g\nrust,30,10,\nplum,,3,2\n"
    assert "--mix-total sum" in refusal(content, read_mix_table, spectra=False)
    assert [
        one.inks
        for one in read_mix_table(saved(content), spectra=False, hints=Hints(mix_total=ROW_SUM)).samples
    ] == BOOK


@pytest.mark.parametrize(
    "inks",
    [
        ["Yellow G", "Orange G", "Blue R"],
        ["Rhodamine 6G", "Yellow (G)", "Red 2B"],
        ["High density black", "Lot 5 Blue", "Warm Red"],
        ["Mixing white", "Transparent yellow", "Clear blue base"],
        ["Ink 1", "Ink 2", "Ink 3"],
        ["Base A", "Base B", "Base C"],
        ["Masstone Red", "Blue concentrate", "Tint Black"],
        ["c", "o", "g"],
        ["O", "G", "V"],
        ["Part A", "Part B", "Black"],
        ["P1", "P2", "P3"],
        ["Terre de Sienne", "No. 5", "N"],
        ["DA-100", "Line Green", "PH 32"],
        ["Yellow", "Gloss 200", "High opacity"],
    ],
)
def test_inks_whose_names_sound_like_something_else(saved, inks):
    rows = wide()
    rows[0][1:4] = inks
    found = read_mix_table(saved(text(rows)))
    assert found.inks == inks and found.samples[-1].inks == {inks[2]: 50}


def test_a_jobs_trials_keep_an_ink_that_is_in_them_all(saved):
    rows = [
        ["sample", "Yellow", "K7", *BANDS],
        *([f"trial {at}", 100 - at, at, *PAPER] for at in range(1, 7)),
    ]
    found = read_mix_table(saved(text(rows)), account=(account := Account()))
    assert found.samples[0].inks == {"Yellow": 99, "K7": 1} and not account.warnings


def test_a_file_may_be_named_for_its_ink(tmp_path):
    for headings, cells in (
        (["Name", "%"], lambda step: ["", step]),
        (["Name", "Note"], lambda step: [f"{step}%", ""]),
    ):
        (path := tmp_path / "Rubine_ladder.csv").write_text(
            text(ladder("Rubine", headings, cells, ["Paper", ""]))
        )
        assert read_mix_table(path).samples[-1].inks == {"Rubine": 50}


def test_a_white_that_fills_each_mix_stays_an_ink(saved):
    found = read_mix_table(saved(text(wide(extra=["Opaque white"], more=lambda step, at: [100 - step]))))
    assert found.samples[-1].inks == {"Blue": 50, "Opaque white": 50}


def changed(rows, line, column, cell):
    rows[line - 1][column] = cell
    return text(rows)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            changed(weighed("{} g", "Extender g", "Total g"), 3, 4, 3),
            "line 3: the amounts come to 5, but the mix is 32",
        ),
        (changed(weighed("{} g", total="Total g"), 4, 4, ""), 'line 4: "Total g" is empty'),
        (changed(weighed("{} g", total="Total g"), 4, 1, "6 %"), "line 4, column Yellow g"),
        (changed(long(), 5, 2, ""), 'line 5: the ink "Yellow" has no amount'),
        (changed(long(), 5, 2, "1:3"), 'line 5, column %: "1:3" is not a number'),
        (
            changed(named("{ink} {step}%"), 6, 0, "Yellow"),
            'line 6: the recipes are read from the names, but "Yellow"',
        ),
        (changed(named("{ink} {step}%"), 6, 0, "Yellow 150%"), "more than 100 %"),
        (text(named("{ink} 1:{at}")), "gives a ratio"),
        (text(table(["Percent"], lambda ink, step, at: [step])), '--column "Percent=ink:NAME"'),
        (text(table(["Yellow g", "Blue %"], lambda ink, step, at: [1, 2])), "Give all in one unit"),
    ],
    ids=lambda value: value[:40] if len(value) < 99 else "",
)
def test_a_slip_is_refused_with_its_line(refusal, content, cause):
    assert cause in refusal(content, read_mix_table)


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        (table(["Ink", "Dilution"], lambda ink, step, at: [ink, 100 - step]), "ladder_backwards"),
        (table(["Väri"], lambda ink, step, at: [step]), "one_recipe_two_colours"),
        (weighed("{} (lod)", sizes=[50]), "perhaps_a_unit"),
        (wide(extra=["Red filter"], more=lambda step, at: [1.2]), "column_guessed"),
    ],
)
def test_what_no_word_gives_away_is_still_questioned(saved, rows, code):
    read_mix_table(saved(text(rows)), account=(account := Account()))
    assert code in [warning.code for warning in account.warnings]


def test_numbered_inks_may_have_a_unit(saved):
    rows = wide()
    rows[0][1:4] = ["Ink 1 (%)", "Ink 2 (%)", "Base C (%)"]
    assert read_mix_table(saved(text(rows))).inks == ["Ink 1", "Ink 2", "Base C"]


def test_numbered_steps_are_no_percents(saved):
    rows = table([], lambda *_: [], name=lambda ink, step, at: f"{ink} {at % 4 + 1}")
    assert read_mix_table(saved(text(rows))).inks == []


def test_a_name_that_disagrees_with_its_amounts_is_warned_of(saved):
    account = Account()
    read_mix_table(
        saved(delimited(weighed(sizes=[50], name=lambda ink, step, at: f"{ink} {number(step)}%"))),
        account=account,
    )
    assert [warning.code for warning in account.warnings] == ["name_disagrees"]
