"""Files in and out, and the care of the store."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from edge.errors import InkmatchError
from edge.station.jobs.job import Job
from edge.station.jobs.tickets import write_ticket
from edge.store.upkeep.backup import Backup
from tui.app.dialogs import Confirm, Page, Pick
from tui.screens.lists.cells import cautions, fact
from tui.screens.lists.listing import Menu, Offer
from tui.screens.pickers import files
from tui.screens.pickers.file_picker import OpenFile, SaveFile
from tui.screens.pickers.new_set import lead_to_first_job
from tui.text import BAD, GOOD, MUTED, Part

_LATEST_JOBS = 300


class Transfer(Menu):
    TITLE = "Import, export"
    HELP = (
        "A mix table has a row for each print: its name, its inks in percent, grams or parts, and its spectrum. "
        "It may hold tint ladders, or just your formula book of past recipes with their measured swatches. "
        "If no row is the bare paper, you are asked to measure it. "
        "The next screen shows how each column is read.\n"
        "Targets can be CGATS, CxF3, QTX, MIF, XTF, CSV, xlsx, or a designer's swatch book.\n"
        "A backup is one zip file with everything in it. Restoring keeps the present data too, and Undo a restore "
        "goes back to it. No file is ever replaced without asking."
    )

    def fetch(self) -> list[Offer]:
        return [
            Offer(
                "i", "Import ink set", "Ladders, a formula book, another station's set", self._import_ink_set
            ),
            Offer(
                "g",
                "Import targets",
                "Measurements, a table or a swatch book",
                lambda: files.import_targets(self),
            ),
            Offer("e", "Export ink set", "Whole, or as a mix table", self._export_ink_set),
            Offer("x", "Export targets", "CxF3, CGATS or CSV", lambda: files.export_targets(self)),
            Offer("j", "Export job ticket", "As plain text, to print", self._export_ticket),
            Offer("m", "Export readings", "A job's target and trials", self._export_readings),
            Offer("b", "Back up", "Everything, as one file", self._back_up),
            Offer("c", "Check the data", "Find damage, and repair it", self._check),
            Offer("r", "Restore", "Switch to the data of a backup", self._restore),
            Offer("o", "Undo a restore", "Go back to the data from before", self._undo_restore),
        ]

    def lead(self) -> Sequence[Part]:
        return ["Plug in a USB stick, and choose what to do."]

    async def _import_ink_set(self) -> None:
        if ink_set := await files.import_ink_set(self):
            await lead_to_first_job(self, ink_set)

    async def _export_ink_set(self) -> None:
        names = await self.call(self.station.ink_sets.names)
        if not names:
            raise InkmatchError("There is no ink set yet. Build or import one first.")
        if (
            name := await self.ask(Pick("Which ink set?", [(name, name) for name in names]))
            if names[1:]
            else names[0]
        ):
            await files.export_ink_set(self, name)

    async def _pick_job(self) -> Job | None:
        jobs = await self.call(lambda: list(islice(self.station.jobs.history(), _LATEST_JOBS)), "Reading")
        if not jobs:
            raise InkmatchError("There are no jobs yet. Start one on the home screen.")
        note = "These are the latest. For older ones, search under Jobs." * (len(jobs) == _LATEST_JOBS)
        return await self.ask(
            Pick("Which job?", [(f"Job {job.id}: {job.name}", job) for job in jobs], note=note)
        )

    async def _export_ticket(self) -> None:
        if job := await self._pick_job():
            await files.save(
                self, "Export the ticket", f"job-{job.id}", ".txt", lambda path: write_ticket(job, path)
            )

    async def _export_readings(self) -> None:
        if job := await self._pick_job():
            await files.export_readings(self, job)

    async def _back_up(self) -> None:
        made: list[Backup] = []

        def write(path: Path) -> None:
            made.append(self.station.store.backup(path, overwrite=True))  # the picker has asked

        if path := await self.ask(SaveFile("Back up", "inkmatch-backup.zip", write, numbered=True)):
            problems = [problem.message for problem in made[0].problems]
            lost = any(problem.state == "lost" for problem in made[0].problems)
            verdict = (
                ("The backup lacks what the store has lost.", BAD) if lost else ("The backup is whole.", GOOD)
            )
            rows = [verdict, (str(path), MUTED), "", *_counts(made[0].records), *cautions(problems, 5)]
            await self.ask(Page("Back up", rows))

    async def _check(self) -> None:
        store = self.station.store
        checkup = await self.call(store.check, "Checking")
        verdict: Part = ("No damage found.", GOOD)
        if checkup.problems:
            lost = any(problem.state == "lost" for problem in checkup.problems)
            outlook = (
                "Some data is lost: only a backup has it. A repair goes on without it."
                if lost
                else "Nothing is lost."
            )
            question = f"Damaged files: {len(checkup.problems)}. {outlook}\n{checkup.problems[0].message}"
            if not await self.ask(Confirm("Repair the data?", question, "Repair")):
                return
            checkup = await self.call(lambda: store.check(repair=True), "Repairing")
            verdict = ("Repaired, without what was lost.", "bold") if lost else ("Repaired in full.", GOOD)
        await self.ask(
            Page("Check the data", [verdict, (str(store.folder), MUTED), "", *_counts(checkup.records)])
        )

    async def _restore(self) -> None:
        if path := await self.ask(OpenFile("Restore a backup", lambda path: path, ())):
            await self._switch_to(path, f"The station will hold what {path.name} holds.")

    async def _undo_restore(self) -> None:
        earlier = (await self.call(self.station.store.check, "Looking")).earlier_data[::-1]
        if not earlier:
            raise InkmatchError("No restore has replaced any data, so there is nothing to go back to.")
        entries = [
            (f"From before the last {at} restores" if at > 1 else "From before the last restore", folder)
            for at, folder in enumerate(earlier, 1)
        ]
        if folder := await self.ask(Pick("Which data?", entries)) if earlier[1:] else earlier[0]:
            await self._switch_to(folder, "The station will hold what it held before that restore.")

    async def _switch_to(self, source: Path, outlook: str) -> None:
        question = f"{outlook}\nThe present data is set aside, and Undo a restore brings it back."
        if await self.ask(Confirm("Restore?", question, "Restore")):
            restored = await self.call(lambda: self.station.store.restore(source), "Restoring")
            lost = cautions(
                [f"Lost before the backup was made: {problem.file}" for problem in restored.lost], 5
            )
            await self.ask(Page("Restore", [("Restored.", GOOD), "", *_counts(restored.records), *lost]))


def _counts(records: dict[str, int]) -> list[Part]:
    rows = [
        fact(kind.replace("_", " ").capitalize(), f"{count:7,}", width=18) for kind, count in records.items()
    ]
    return rows or ["Nothing is stored yet."]
