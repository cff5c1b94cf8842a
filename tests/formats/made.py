"""Small synthetic files in each format, made without the product's writers."""

import csv
import io
import math
import struct

import openpyxl

BANDS = list(range(400, 701, 10))


def curve(edge, wavelengths=BANDS):
    """An ink that reflects above `edge` nm."""
    return tuple(round(0.05 + 0.8 / (1 + math.exp((edge - nm) / 25)), 4) for nm in wavelengths)


def joined(values, mark=" ", factor=1):
    return mark.join(f"{value * factor:g}" for value in values)


PAPER, YELLOW, RED = curve(300), curve(500), curve(600)
INKS = ["Gelb ü", "PMS 185 [C]", "072"]
MIXES = [
    ["sample", *INKS, *BANDS],
    ["substrate", 0, 0, 0, *PAPER],
    ["Grün 8", 8, 0, 0, *YELLOW],
    ["trial 1", 22.5, 4, 1.25, *RED],
]


def delimited(rows, mark=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=mark, lineterminator="\n", **options).writerows(rows)
    return text.getvalue()


def workbook(rows, prepare=lambda book: None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    prepare(book)
    book.save(data)
    return data.getvalue()


def cgats(fields, rows, keywords=""):
    return (
        f'CGATS.17\nORIGINATOR\t"Ink room, press 2"\n{keywords}\nNUMBER_OF_FIELDS\t{len(fields.split())}\n'
        f"BEGIN_DATA_FORMAT\n{fields}\nEND_DATA_FORMAT\nNUMBER_OF_SETS\t{len(rows)}\nBEGIN_DATA\n"
        + "".join(f"{row}\n" for row in rows)
        + "END_DATA\n"
    )


TAB = "\t"
CGATS = cgats(
    "SAMPLE_ID\tSAMPLE_NAME\t" + TAB.join(f"SPECTRAL_NM{nm}" for nm in BANDS),
    [f'1\t"Grün hell"\t{joined(YELLOW, TAB)}', f'2\t"Warm Red"\t{joined(RED, TAB)}'],
)


def specification(
    name="S", light="D50", observer=2, inside='<WavelengthRange StartWL="400" Increment="10"/>'
):
    return (
        f'<ColorSpecification Id="{name}"><TristimulusSpec><Illuminant>{light}</Illuminant>'
        f"<Observer>{observer}_Degree</Observer></TristimulusSpec>"
        f"<MeasurementSpec>{inside}</MeasurementSpec></ColorSpecification>"
    )


def spectrum(values, name="S", attributes=""):
    start = f'<ReflectanceSpectrum ColorSpecification="{name}" {attributes}>'
    return f"{start}{joined(values)}</ReflectanceSpectrum>"


def cxf_object(name, colours="", kind="Standard", more="", key=None):
    return (
        f'<Object ObjectType="{kind}" Name="{name}" Id="{key or name}">'
        f"<ColorValues>{colours}</ColorValues>{more}</Object>\n"
    )


def cxf(objects, specifications=None, custom=""):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<CxF xmlns="http://colorexchangeformat.com/CxF3-core">\n'
        f"<Resources><ObjectCollection>\n{''.join(objects)}</ObjectCollection><ColorSpecificationCollection>"
        f"{specifications or specification()}</ColorSpecificationCollection></Resources>{custom}</CxF>\n"
    )


CXF = cxf([cxf_object("Grün hell", spectrum(YELLOW)), cxf_object("Warm Red", spectrum(RED))])
QTX = (
    "[STANDARD_DATA 0]\nSTD_NAME=Grün hell\nSTD_DATETIME=1000000000,\nSTD_REFLPOINTS=31,\n"
    f"STD_REFLINTERVAL=10,\nSTD_REFLLOW=400,\nSTD_INST_TYPE=SF600,\nSTD_R={joined(YELLOW, ',', 100)},\n"
    "[BATCH_DATA]\nSTD_NAME=Grün hell\nBAT_NAME=Warm Red\nBAT_REFLPOINTS=31,\nBAT_REFLINTERVAL=10,\n"
    f"BAT_REFLLOW=400,\nBAT_R=  {joined(RED, ',  ', 100)},\n"
)
MIF = (
    "[FILE INFO]\nANGLE=InEx\n[STANDARD]\nNAME=Grün hell\n[MEASUREMENT]\nINST=SP64\n"
    f"ANGL=In {joined(YELLOW, ' ', 100)}\nANGL=Ex {joined(PAPER, ' ', 100)}\n"
    f"[SAMPLE]\nNAME=Warm\nLOT=Red\n[MEASUREMENT]\nANGL=In {joined(RED, ' ', 100)}\n"
)
CSV = delimited([["name", *BANDS], ["Grün hell", *YELLOW], ["Warm Red", *RED]])
TEXTS = {"cgats": CGATS, "cxf": CXF, "qtx": QTX, "mif": MIF, "csv": CSV}
BOTH = [("Grün hell", YELLOW), ("Warm Red", RED)]


def pairs(samples):
    return [(sample.name, sample.reflectance) for sample in samples]


XTF = (
    "[FILE INFO]\nVERSION=2000\nANGLES=2\n[CUSTOMER]\nCUST=House` ` \n[STANDARD]\nSTD=Grün hell`Drawdown`1`2`\n"
    f"REFL=0`{joined(YELLOW, '`', 100)}`\nREFL=1`{joined(PAPER, '`', 100)}`\n"
    f"[ALT STANDARD]\nALT=Lab dip\nREFL=0`{joined(RED, '`', 100)}`\nREFL=1`{joined(RED, '`', 100)}`\n"
)


def _utf16(text, length, end="\0"):
    data = (text + end).encode("utf-16-be")
    return struct.pack(f">{length}", len(data) // 2) + data


def ase(colours):
    """From the name, model and values of each, all in one group that is never closed."""
    bodies = [(0xC001, _utf16("Group", "H"))]
    bodies += [
        (1, _utf16(name, "H") + model + struct.pack(f">{len(values)}fH", *values, 1))
        for name, model, values in colours
    ]
    blocks = b"".join(struct.pack(">HI", kind, len(body)) + body for kind, body in bodies)
    return b"ASEF" + struct.pack(">HHI", 1, 0, len(bodies) + 1) + blocks


def aco(colours, versions=(1, 2)):
    def colour(name, space, values, version):
        return struct.pack(">5H", space, *(value & 0xFFFF for value in values)) + _utf16(name, "I") * (
            version == 2
        )

    return b"".join(
        struct.pack(">HH", version, len(colours)) + b"".join(colour(*one, version) for one in colours)
        for version in versions
    )


def acb(space, colours):
    texts = b"".join(_utf16(text, "I", "") for text in ("Book", "$$$/colorbook/X/prefix=HOUSE^R ", " C", ""))
    records = b"".join(_utf16(name, "I", "") + b"CODE01" + bytes(levels) for name, levels in colours)
    return (
        b"8BCB" + struct.pack(">HH", 1, 99) + texts + struct.pack(">4H", len(colours), 7, 3, space) + records
    )


SWATCH_BOOKS = {
    "ase": ase(
        [
            ("港 🎨", b"LAB ", (0.42, -12, -45)),
            ("Web", b"RGB ", (1, 0, 0)),
            ("Leaf", b"CMYK", (0.6, 0, 0.9, 0)),
        ]
    ),
    "aco": aco(
        [
            ("港 🎨", 7, (4200, -1200, -4500, 0)),
            ("Web", 1, (0, 65535, 65535, 0)),
            ("Leaf", 2, (26214, 65535, 6553, 65535)),
        ]
    ),
    "acb": acb(7, [("101", (107, 116, 83)), ("", (0, 0, 0))]),
}
