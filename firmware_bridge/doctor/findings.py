"""What `inkmatch doctor` reports."""

from typing import Literal, NamedTuple


class Finding(NamedTuple):
    check: str
    state: Literal["ok", "warning", "fault"]  # with a warning, the station works
    message: str  # with the remedy, unless all is well
