"""What a label says, and where on it each thing goes."""

import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from edge.station.checks import within
from edge.station.jobs.job import Job
from edge.station.jobs.loop import Jobs
from edge.station.labels.codes import Code
from edge.station.recipes.recipe import EXTENDER
from edge.station.shelves.leftovers import Leftover, Leftovers
from edge.station.stock.masses import mass_text
from edge.store import Store
from edge.text import printable, width

QR_MODULES, QR_MARGIN = 21, 4  # the smallest QR code, and the blank modules round it (ISO/IEC 18004)
BAR_MARGIN = 10  # blank modules on either side of Code 128 (ISO/IEC 15417)
BAR_MODULE, QR_MODULE = 0.25, 0.5  # mm; two and four dots of the coarsest printer
_MARGIN = 2.5  # mm
_LETTER_WIDTH = 0.58  # of its height, on average
_LEADING = 1.15
_SMALLEST_TYPE = 1.8  # mm


@dataclass(frozen=True)
class Size:
    """In mm. The least takes the bar code and three lines."""

    width: float = 80.0
    height: float = 50.0

    def __post_init__(self) -> None:
        within(self.width, 45, 220, "The label's width, in mm,")
        within(self.height, 25, 220, "The label's height, in mm,")


class Label(NamedTuple):
    code: Code
    name: str
    recipe: str
    mass: str
    date: str
    remark: str  # whom it is for, or where it came from

    @property
    def title(self) -> str:
        return f"{self.code.kind.capitalize()} {self.code.number}"

    @property
    def lines(self) -> list[str]:
        rows = (
            self.title,
            self.name,
            f"{self.mass}  {self.date}".strip(),
            self.recipe,
            self.remark,
            self.code.text,
        )
        return [printable(row) for row in rows if row]


def labelled(store: Store, code: Code) -> Job | Leftover:
    return Jobs(store).get(code.number) if code.kind == "job" else Leftovers(store).get(code.number)


def label_of(thing: Job | Leftover) -> Label:
    """A job's label is for its last production batch or, without one, for its bucket."""
    if isinstance(thing, Leftover):
        known = thing.inks is not None and not thing.estimated
        recipe = _recipe(thing.inks or {}) if known else "Recipe not known"
        origin = f"From job {thing.job}" if thing.job else ""
        return Label(
            Code("tin", thing.id), thing.name, recipe, mass_text(thing.grams), thing.kept[:10], origin
        )
    batch = next((step for step in reversed(thing.batches) if step.kind == "batch"), None)
    pour = batch.pour if batch and batch.pour else thing.bucket
    return Label(
        Code("job", thing.id),
        thing.name,
        _recipe(pour.percents) if pour.total else "Not mixed yet",
        mass_text(pour.total, batch.unit if batch else None) if pour.total else "",
        (batch.stamp.time if batch and batch.stamp else thing.started)[:10],
        ", ".join(filter(None, (thing.customer, thing.order))),
    )


def _recipe(percents: Mapping[str, float]) -> str:
    parts = [*sorted(percents.items(), key=lambda part: -part[1]), (EXTENDER, 100 - sum(percents.values()))]
    return ", ".join(f"{name} {percent:.4g}%" for name, percent in parts if percent > 1e-4)


class Text(NamedTuple):
    left: float
    top: float
    height: float
    words: str


class Layout(NamedTuple):
    """In mm from the top left corner."""

    texts: list[Text]
    bars: tuple[float, float, float]  # left, top and height
    qr: tuple[float, float] | None  # left and top; None where it has no room


def lay_out(label: Label, size: Size) -> Layout:
    """The codes go along the foot. The type above them shrinks until all fits, and only then is anything cut."""
    foot = min(max(0.28 * size.height, 9.0), 16.0)
    top, left = size.height - _MARGIN - foot, max(_MARGIN, BAR_MARGIN * BAR_MODULE)
    bars_end = left + (11 * len(label.code.text) + 35 + BAR_MARGIN) * BAR_MODULE
    qr_left = size.width - _MARGIN - QR_MODULES * QR_MODULE
    clear = QR_MARGIN * QR_MODULE
    has_qr = qr_left - clear >= bars_end and foot >= QR_MODULES * QR_MODULE + clear
    height = min(size.height / 12, size.width / 18)
    while (texts := _set(label, size, height))[-1].top + texts[-1].height > top and height > _SMALLEST_TYPE:
        height *= 0.92
    kept = [text for text in texts if text.top + text.height <= top]
    if len(kept) < len(texts):
        kept[-1] = kept[-1]._replace(words=_cut(kept[-1].words))
    code = Text(left, top + foot - 2.6, 2.6, label.code.text)
    return Layout([*kept, code], (left, top + 0.8, foot - 4), (qr_left, top + clear) if has_qr else None)


def _cut(row: str) -> str:
    return f"{row[:-3]}..."


def _set(label: Label, size: Size, height: float) -> list[Text]:
    texts, top = [], _MARGIN
    heading = "   ".join(filter(None, (label.title, label.mass, label.date)))
    for words, scale, most in (
        (heading, 1.0, 2),
        (label.name, 1.4, 2),
        (label.recipe, 0.8, 99),
        (label.remark, 0.8, 1),
    ):
        shown, type_size = printable(words), height * scale
        cells = (size.width - 2 * _MARGIN) / (_LETTER_WIDTH * type_size)
        # Chinese characters are twice as wide, capitals a fifth wider, and M and W wider still.
        wider = 0.2 * sum(map(str.isupper, shown)) + 0.4 * len(re.findall("[MWmw]", shown))
        spread = (width(shown) + wider) / max(len(shown), 1)
        tied = re.sub(r" (?=[\d.]+%)", "\0", shown)  # a percent stays with its ink
        rows = [row.replace("\0", " ") for row in textwrap.wrap(tied, max(int(cells / max(spread, 1)), 8))]
        if rows[most:]:
            rows[most - 1] = _cut(rows[most - 1])
        for row in rows[:most]:
            texts.append(Text(_MARGIN, top, type_size, row))
            top += _LEADING * type_size
    return texts
