"""The shell with its screens. Each is imported when it is first opened."""

from typing import Any

from textual.screen import Screen

from edge.station.jobs.job import Job
from firmware_bridge.errors import NotConnected
from firmware_bridge.measuring.averaging import Measurement
from tui.app.screen import StationScreen
from tui.app.shell import ShellApp
from tui.screens.home import Home
from tui.screens.menu import screen_named


class StationApp(ShellApp):
    def get_default_screen(self) -> Screen[Any]:
        return Home()

    def on_ready(self) -> None:
        from tui.screens.instruments.watching import watch

        watch(self)

    def open_screen(self, name: str) -> None:
        self.push_screen(screen_named(name))

    def open_job(self, job: Job) -> None:
        from tui.screens.jobs.screen import JobScreen

        self.last_job = job.id
        self.push_screen(JobScreen(job))

    async def open_code(self, screen: StationScreen[Any], text: str) -> None:
        from tui.screens.stock.opening import open_code

        await open_code(screen, text)

    async def take_reading(self, screen: StationScreen[Any], pressed: Measurement | None) -> None:
        try:
            await super().take_reading(screen, pressed)
        except NotConnected as error:
            from tui.screens.instruments.elsewhere import instead

            await instead(screen, error)

    async def read_elsewhere(self, screen: StationScreen[Any], text: str = "") -> None:
        from tui.screens.instruments.elsewhere import ask

        await ask(screen, text)
