"""Files in and out, as several screens need them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

from textual.binding import Binding

from edge.errors import InkmatchError
from edge.formats import MixTable, safe_file_name
from edge.formats.mapping import Hints
from edge.samples import Sample
from edge.station.checks import checked_name
from edge.station.importing.corrections import Corrections
from edge.station.importing.imports import Imports
from edge.station.importing.previews import Preview, ReadOptions, preview_colours, preview_mixes
from edge.station.ink_sets.ink_set import InkSet
from edge.station.jobs.job import Job
from edge.station.jobs.tickets import ticket, write_readings
from edge.station.transfer.files import ink_set_name_in, write_lines
from edge.wording.files import targets_added, without_flags
from firmware_bridge.measuring.subject import Subject
from tui.app.dialogs import Confirm, Page, Pick
from tui.app.forms import Form, TextField
from tui.app.screen import Keys, StationScreen, step
from tui.screens.importing.mapping import reviewed
from tui.screens.pickers.file_picker import OpenFile, SaveFile

_Reader = Callable[[Path, ReadOptions], Preview]
_SAMPLE_FORMATS = (
    ("CxF3, for colour software", ".cxf"),
    ("CGATS, for colour software", ".txt"),
    ("CSV, for a spreadsheet", ".csv"),
)


async def save(
    screen: StationScreen[Any], title: str, name: str, suffix: str, write: Callable[[Path], object]
) -> Path | None:
    if path := await screen.ask(SaveFile(title, safe_file_name(name) + suffix, write)):
        screen.announce(f"Saved as {path}", "good")
    return path


async def save_samples(
    screen: StationScreen[Any], title: str, name: str, write: Callable[[Path], object]
) -> None:
    if suffix := await screen.ask(Pick(title, _SAMPLE_FORMATS)):
        await save(screen, title, name, suffix, write)


async def _open_file(screen: StationScreen[Any], title: str, read: _Reader) -> Preview | None:
    """The picker asks what the file leaves open. A problem that a corrected column may cure is left in the preview."""
    remembered = Corrections(screen.station.store).get

    def first_reading(path: Path, values: str | None, rgb: str | None, **options: Any) -> Preview:
        preview = read(
            path, ReadOptions(**options, hints=Hints(values=values, rgb=bool(rgb), remembered=remembered))
        )
        if guessed := [one for one in preview.account.warnings if one.code == "encoding_guessed"]:
            raise InkmatchError(guessed[0])  # so that the picker asks
        is_for_the_picker = re.search("--(scale|encoding|values)", str(preview.problem))
        return (
            preview
            if any(table.columns for table in preview.account.tables) and not is_for_the_picker
            else preview.checked()
        )

    return await screen.ask(OpenFile(title, first_reading, ("scale", "encoding", "prefer", "values", "rgb")))


async def _review(screen: StationScreen[Any], preview: Preview, read: _Reader) -> Preview | None:
    return await reviewed(screen, preview, lambda options: read(preview.paths[0], options))


def _warn(screen: StationScreen[Any], preview: Preview) -> None:
    for warning in preview.account.warnings[:2]:
        screen.announce(without_flags(warning), "warning")


async def open_samples(screen: StationScreen[Any], title: str) -> list[Sample]:
    preview = await _open_file(screen, title, lambda path, options: preview_colours(path, options).checked())
    if preview:
        _warn(screen, preview)
    return preview.samples if preview else []


async def open_mix_table(screen: StationScreen[Any], title: str) -> MixTable | None:
    def inks() -> list[str]:
        name = screen.station.current_ink_set()
        return screen.station.ink_sets.get(name).inks if name else []

    def read(path: Path, options: ReadOptions) -> Preview:
        return preview_mixes([path], replace(options, hints=replace(options.hints, inks=inks)))

    if not (
        (found := await _open_file(screen, title, read)) and (preview := await _review(screen, found, read))
    ):
        return None
    await screen.call(lambda: Corrections(screen.station.store).keep(preview.account.tables), "Saving")
    return MixTable(preview.inks, preview.samples)


async def import_ink_set(screen: StationScreen[Any]) -> InkSet | None:
    imports = Imports(screen.station.store)

    def read(path: Path, options: ReadOptions) -> Preview:
        return imports.preview_set([path], None, options)

    preview = await _open_file(screen, "Import an ink set", read)
    if preview and preview.account.tables:
        preview = await _review(screen, preview, read)
    if not preview or not (name := await _ask_set_name(screen, preview.paths[0])):
        return None
    paths, options, paper = preview.paths, preview.options, None
    final = await screen.call(lambda: imports.preview_set(paths, name, options).checked(), "Reading")
    if await screen.call(lambda: imports.lacks_paper(final, name)):
        instruction = "The table has no row for the bare paper. Put the instrument on it."
        if not (paper := await screen.ask_reading(Subject("paper"), instruction)):
            return None
    return await screen.call_with_progress(
        lambda progress: imports.import_set(final, name, progress, paper), "Fitting"
    )


async def _ask_set_name(screen: StationScreen[Any], path: Path) -> str | None:
    field = TextField("Name", await screen.call(lambda: ink_set_name_in(path) or path.stem))
    note = "With the name of an ink set that you have, the prints are added to it."
    form = Form(
        "Name the ink set", [field], lambda: checked_name(field.value, "an ink set"), note=note, verb="Import"
    )
    if not (name := await screen.ask(form)):
        return None
    question = Confirm(
        "Add to the ink set?", f'There is an ink set "{name}" already.', "Add the prints to it"
    )
    is_new = name not in await screen.call(screen.station.ink_sets.names)
    return name if is_new or await screen.ask(question) else None


async def one_of(screen: StationScreen[Any], samples: Sequence[Sample]) -> Sample | None:
    if len(samples) < 2:
        return next(iter(samples), None)
    return await screen.ask(Pick("Which sample?", [(sample.name, sample) for sample in samples]))


async def import_targets(screen: StationScreen[Any]) -> None:
    preview = await _open_file(screen, "Import targets", preview_colours)
    if preview and any(
        one.code == "not_measured" and one.values["model"] == "RGB" for one in preview.account.warnings
    ):
        preview = await _with_rgb_if_wanted(screen, preview)
    if preview and not _is_plain(preview):
        preview = await _review(screen, preview, preview_colours)
    if preview:
        added = len(
            await screen.call(lambda: Imports(screen.station.store).import_targets(preview), "Saving")
        )
        screen.announce(targets_added(added, len(preview.samples) - added), "good")


async def _with_rgb_if_wanted(screen: StationScreen[Any], preview: Preview) -> Preview | None:
    ways = (("Leave them out", "no"), ("Take them as sRGB", "yes"))
    note = "Some entries are RGB values. Those are a screen's colours, and no measurements."
    answer = await screen.ask(Pick("Use its RGB entries?", ways, note=note))
    if answer != "yes":
        return preview if answer else None
    options = replace(preview.options, hints=replace(preview.options.hints, rgb=True))
    return await screen.call(lambda: preview_colours(preview.paths[0], options), "Reading")


def _is_plain(preview: Preview) -> bool:
    """Whether the file has just a name and a colour for each sample, so that there is nothing to review."""
    roles = [column.role for table in preview.account.tables for column in table.columns]
    evident = all(role in ("name", "spectrum", "colour", "condition", "dots") for role in roles)
    return evident and not preview.problem and not preview.account.warnings


async def export_targets(screen: StationScreen[Any]) -> None:
    await save_samples(screen, "Export the targets", "targets", screen.station.targets.export)


async def export_ink_set(screen: StationScreen[Any], name: str) -> None:
    ways = (("Whole ink set, for another station", ".json"), ("Mix table, for a spreadsheet", ".csv"))
    if suffix := await screen.ask(Pick(f"Export {name}", ways)):
        await save(
            screen, f"Export {name}", name, suffix, lambda path: screen.station.ink_sets.export(name, path)
        )


async def export_readings(screen: StationScreen[Any], job: Job) -> None:
    name = f"job-{job.id}-readings"
    await save_samples(screen, "Export the readings", name, lambda path: write_readings(job, path))


async def show_ticket(screen: StationScreen[Any], job: Job) -> None:
    await screen.ask(Sheet("Ticket", await screen.call(lambda: ticket(job)), f"job-{job.id}"))


class Sheet(Page):
    """Plain lines that can be saved, to be printed."""

    BINDINGS: ClassVar[Keys] = [Binding("e", "save", "Save as a file")]

    def __init__(self, title: str, rows: Sequence[str], file_name: str) -> None:
        super().__init__(title, rows)
        self._text, self._file_name = rows, file_name

    @step
    async def action_save(self) -> None:
        await save(
            self, "Save as a file", self._file_name, ".txt", lambda path: write_lines(path, self._text)
        )
