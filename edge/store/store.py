"""The way into the store."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from edge.store.files.folder import StoreFolder
from edge.store.named import Named
from edge.store.numbered import Numbered

if TYPE_CHECKING:  # upkeep is imported on use: `match` must start quickly
    from edge.store.upkeep.backup import Backup
    from edge.store.upkeep.checking import Checkup
    from edge.store.upkeep.restoring import Restored


class Store:
    """Plain JSON records in a folder, for any number of threads and processes at once.

    A change that returns is on the disk twice. Opening and reading change nothing, unless they meet
    damage: that is mended and becomes a notice, passed to `on_notice` and kept for `take_notices`.
    Whatever goes wrong on the disk is raised as InkmatchError.
    """

    def __init__(self, folder: Path | None = None, on_notice: Callable[[str], object] | None = None) -> None:
        self.folder = Path(_default_folder() if folder is None else folder).absolute()
        self._home = StoreFolder(self.folder, on_notice)

    def named(self, kind: str) -> Named[Any]:
        return Named(self._home, kind)

    def numbered(self, kind: str) -> Numbered[Any]:
        return Numbered(self._home, kind)

    def take_notices(self) -> list[str]:
        """What the user should be told, since the last call."""
        return self._home.take_notices()

    def check(self, *, repair: bool = False) -> "Checkup":
        """Verifies every file and copy. Only `repair` changes anything, and it destroys nothing."""
        from edge.store.upkeep.checking import check

        return check(self._home, repair=repair)

    def backup(self, destination: Path, *, overwrite: bool = False) -> "Backup":
        """Writes the store to this zip file, or to a new one in this folder. Others can go on saving."""
        from edge.store.upkeep.backup import backup

        return backup(self._home, Path(destination), overwrite=overwrite)

    def restore(self, source: Path) -> "Restored":
        """Switches to the data of a backup, or of a store's folder. The present data stays beside it."""
        from edge.store.upkeep.restoring import restore

        return restore(self._home, Path(source))


def _default_folder() -> str:
    if chosen := os.environ.get("INKMATCH_DATA"):
        return os.path.expanduser(chosen)
    base = os.environ.get("XDG_DATA_HOME", "")
    if not os.path.isabs(base):  # the XDG specification calls a relative path invalid
        base = os.path.expanduser("~/.local/share")
    return os.path.join(base, "inkmatch")
