"""Shows how each column of a file will be read, and lets the user correct that."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

from textual.binding import Binding

from edge.formats.mapping import ROLES, ROW_SUM, ColumnReading, Hints, TableReading
from edge.formats.words.units import UNITS
from edge.station.checks import checked_name, within
from edge.station.importing.previews import Preview, ReadOptions
from edge.wording import files as wording
from tui.app.dialogs import Pick
from tui.app.forms import ChoiceField, Form, OptionalNumberField, TextField
from tui.app.screen import Keys, StationScreen, step
from tui.screens.lists.cells import cautions, counted
from tui.screens.lists.listing import Listing
from tui.text import BAD, MUTED, Part
from tui.widgets.table import Column, Row

_FIRST_ROWS = 3


class _Line(NamedTuple):
    """A column of a table, or else its amounts, or with neither the way on."""

    table: TableReading | None = None
    column: ColumnReading | None = None


async def reviewed(
    screen: StationScreen[Any], preview: Preview, read: Callable[[ReadOptions], Preview]
) -> Preview | None:
    """The preview as the user leaves it, or None. `read` reads the file again."""
    mapping = ColumnMap(preview, read)
    await screen.ask(mapping)
    return mapping.preview if mapping.accepted else None


class ColumnMap(Listing[_Line]):
    TITLE = "How the file is read"
    HELP = (
        "Each line is a column of the file, with what it is read as. Choose one to correct it. Amounts may be "
        "percent, weights or parts; weights need an extender column, a total column or the size of each mix.\n"
        "Your corrections are remembered for the next file that has the same headings."
    )
    PICTURED = False
    COLUMNS = (Column("Column"), Column("Read as"), Column("First values"))
    BINDINGS: ClassVar[Keys] = [
        Binding("enter", "choose", "Choose", tooltip="Go on, or correct this line"),
        Binding("u", "forget", "Undo", tooltip="Drop all corrections, the remembered ones too"),
    ]

    def __init__(self, preview: Preview, read: Callable[[ReadOptions], Preview]) -> None:
        super().__init__()
        self.preview, self._read, self.accepted = preview, read, False

    def fetch(self) -> list[_Line]:
        lines = [_Line()]
        for table in {
            table.key: table for table in reversed(self.preview.account.tables) if table.columns
        }.values():
            has_amounts = any(column.role in ("ink", "amount") for column in table.columns)
            lines[1:1] = [_Line(table)] * has_amounts + [_Line(table, column) for column in table.columns]
        return lines

    def columns(self) -> Sequence[Column]:
        return self.COLUMNS[:2] if self.compact else self.COLUMNS

    def lead(self) -> Sequence[Part]:
        preview = self.preview
        if preview.problem:
            problem = wording.without_flags(str(preview.problem).removeprefix(f"{preview.paths[0]}: "))
            return ["It cannot be read like this. Correct a line.", (problem[:1].upper() + problem[1:], BAD)]
        inks = list(dict.fromkeys(ink for sample in preview.samples for ink in sample.inks))
        found = counted(len(preview.samples), "sample") + f", {counted(len(inks), 'ink')}" * bool(inks)
        return [f"{found}. Enter goes on, if this is right."]

    def row(self, item: _Line) -> Row:
        if item.column:
            heading, role = item.column.heading or item.column.label, item.column.role
            cells = [heading, wording.role_text(role, item.column.detail), " | ".join(item.column.first)]
            return Row(cells, style=MUTED if role == "ignore" else "")
        if item.table:
            return Row(["All amounts", _amounts_text(item.table), ""])
        return Row(["Go on", "", ""], style=MUTED if self.preview.problem else "bold")

    def notes(self, item: _Line) -> Sequence[Part]:
        if item.column:
            return [(f"First values: {' | '.join(item.column.first) or 'empty'}", MUTED)]
        account = self.preview.account
        notes = list(dict.fromkeys(note for table in account.tables for note in table.notes))
        if item.table:
            return [(note, MUTED) for note in notes[:3]]
        inked = [sample for sample in self.preview.samples if sample.inks][:_FIRST_ROWS]
        first = [f"{one.name}: {wording.recipe_text(one.inks)}" for one in inked]
        first = first or [", ".join(one.name for one in self.preview.samples[:_FIRST_ROWS])]
        return [
            *cautions([wording.without_flags(one) for one in account.warnings], 3),
            *((row, MUTED) for row in first),
        ]

    @step
    async def action_choose(self) -> None:
        table, column = self.current
        if table and column:
            if role := await self._ask_role(column):
                await self._correct(
                    {table.key: replace(table.hints, columns={**table.hints.columns, column.label: role})}
                )
        elif table:
            if hints := await self._ask_amounts(table.hints):
                await self._correct({table.key: hints})
        elif self.preview.problem:
            self.announce("Correct a line below, or the file itself.", "warning")
        else:
            self.accepted = True
            self.dismiss(None)

    @step
    async def action_forget(self) -> None:
        await self._correct({table.key: Hints() for table in self.preview.account.tables})

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "forget":
            return any(table.hints.corrects_table for table in self.preview.account.tables)
        return super().check_action(action, parameters)

    async def _ask_role(self, column: ColumnReading) -> str | None:
        if column.role == "spectrum":
            self.announce("The wavelengths are known by their headings.")
            return None
        entries = [(wording.ROLE_TITLES[role].capitalize(), role) for role in ROLES]
        at = ROLES.index(column.role) if column.role in ROLES else 0
        role = await self.ask(Pick(f"What is {column.heading or column.label}?", entries, at=at))
        if role != "ink":
            return role
        name = TextField("Ink", column.detail if column.role == "ink" else column.heading)
        return await self.ask(
            Form("Name the ink", [name], lambda: f"ink:{checked_name(name.value, 'an ink')}", verb="Done")
        )

    async def _ask_amounts(self, hints: Hints) -> Hints | None:
        units = [("As the file says", None), *((unit.capitalize(), unit) for unit in UNITS)]
        unit = ChoiceField[str | None]("Unit", units, hints.amounts)
        sizes = [("As the file says", None), ("The sum of its row", ROW_SUM)]
        size = ChoiceField[float | None]("Each mix is", sizes, hints.mix_total)
        typed = OptionalNumberField("or weighs", hints.mix_total or None, hint="that unit")

        def accept() -> Hints:
            total = size.value if typed.value is None else within(typed.value, 1e-3, 1e8, "The size of a mix")
            return replace(hints, amounts=unit.value, mix_total=total)

        return await self.ask(Form("The amounts", [unit, size, typed], accept, verb="Done"))

    async def _correct(self, corrections: dict[str, Hints]) -> None:
        options = self.preview.options
        hints = replace(options.hints, for_tables={**options.hints.for_tables, **corrections})
        self.preview = await self.call(lambda: self._read(replace(options, hints=hints)), "Reading")
        await self.load()


def _amounts_text(table: TableReading) -> str:
    for note in table.notes:
        if note.code == "amounts_in_percent":
            return "percent"
        if note.code == "amounts_of_total":
            return f"{note.values['unit']}, of {note.values['total'] or 'their row'}"
    return "not known"
