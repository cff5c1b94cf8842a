"""Takes docs/station.png from the demo's first job: `python -m tests.tools.make_screenshot`."""

import os
import tempfile
from pathlib import Path

from edge.station.station import Station
from edge.store import Store
from tests.screens.harness import Desk, furnished
from tests.support import ROOT
from tui.cli.screens import DEMO_BADGE

if __name__ == "__main__":
    os.environ.update(INKMATCH_INSTRUMENT="none", TERM="xterm-256color", COLORTERM="truecolor")
    os.environ.pop("NO_COLOR", None)
    with tempfile.TemporaryDirectory() as folder:
        station = furnished(Station(Store(Path(folder))))
        with Desk(station, (108, 30), badge=DEMO_BADGE) as desk:
            desk.press("enter", "n")
            desk.type("Apricot")
            desk.press("enter", "enter", "enter")
            desk.picture(ROOT / "docs" / "station.png")
