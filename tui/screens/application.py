"""The shell with its screens. Each is imported when it is first opened."""

from typing import Any

from textual.screen import Screen

from edge.station.jobs.job import Job
from tui.app.screen import StationScreen
from tui.app.shell import ShellApp
from tui.screens.home import Home
from tui.screens.menu import screen_named


class StationApp(ShellApp):
    def get_default_screen(self) -> Screen[Any]:
        return Home()

    def open_screen(self, name: str) -> None:
        self.push_screen(screen_named(name))

    def open_job(self, job: Job) -> None:
        from tui.screens.jobs.screen import JobScreen

        self.last_job = job.id
        self.push_screen(JobScreen(job))

    async def open_code(self, screen: StationScreen[Any], text: str) -> None:
        from tui.screens.stock.opening import open_code

        await open_code(screen, text)
