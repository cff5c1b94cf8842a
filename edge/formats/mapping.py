"""What a user can say about a file, and what a reader says back: how it took each column, and its warnings."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from edge.wording.message import Message

ROLES = ("name", "ink", "extender", "additive", "total", "ink-name", "amount", "tolerance", "ignore")
"""What a user can make of a column. A reader also finds "spectrum", "colour", "dots" and "condition"."""
VALUES = ("reflectance", "absorbance", "ks", "cielab", "hunter")
FROM_SCREEN = "sRGB"
"""The `Origin.instrument` of a colour that is known only as RGB."""
ROW_SUM = 0.0
"""As a `Hints.mix_total`: each row lists all that is in its mix."""


@dataclass(frozen=True)
class Hints:
    """Each outranks what the file seems to say."""

    columns: Mapping[str, str] = field(default_factory=dict)  # by heading or "#3": a role, or "ink:NAME"
    amounts: str | None = None  # their unit
    mix_total: float | None = None  # of each mix, in that unit
    values: str | None = None  # one of VALUES
    rgb: bool = False  # whether a swatch book's RGB entries count, as sRGB
    remembered: "Callable[[str], Hints | None] | None" = None  # by `TableReading.key`
    for_tables: "Mapping[str, Hints]" = field(default_factory=dict)  # by that key, in place of the remembered
    inks: "Callable[[], Collection[str]]" = (
        tuple  # of the set in hand, asked for only if a heading is in doubt
    )

    @property
    def corrects_table(self) -> bool:
        return bool(self.columns or self.amounts) or self.mix_total is not None

    def over(self, earlier: "Hints") -> "Hints":
        """These, with their gaps filled from earlier ones. A unit and its total go together."""
        kept = self if self.amounts else earlier
        return replace(
            self,
            columns={**earlier.columns, **self.columns},
            amounts=kept.amounts,
            mix_total=kept.mix_total if self.mix_total is None else self.mix_total,
        )


class ColumnReading(NamedTuple):
    label: str  # by which `Hints.columns` can name it
    heading: str
    role: str
    detail: str  # the ink's name, or what a colour is given as
    first: list[str]  # cells


@dataclass(eq=False)
class TableReading:
    """How one table was read."""

    file: str
    sheet: str
    key: str  # the same for all tables with these headings
    hints: Hints  # in force for this table
    columns: list[ColumnReading] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)  # on the layout and the amounts


@dataclass(eq=False)
class Account:
    """Filled as files are read, even where one is then refused."""

    tables: list[TableReading] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    headings: set[str] = field(default_factory=set)  # those of `Hints.columns` that a table had
    kinds: list[str] = field(default_factory=list)  # of reading, where a table has several

    def warn(self, message: Message) -> None:
        if message not in self.warnings:
            self.warnings.append(message)
