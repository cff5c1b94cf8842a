"""What the operator is asked to put under the aperture. Only an emulated bench needs to be told."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Subject:
    kind: Literal["target", "print", "paper", "tile", "pull"]  # a pull is a sheet from the running press
    inks: dict[str, float] = field(default_factory=dict)  # percent. A print without any is its bare paper
    thickness: float = 1.0  # of a print's film, relative to the ladders'
    paper: str | None = None  # that a print is on; None for the paper of the ladders
    dots: float = 100.0  # percent of a halftone tint
    over_black: bool = False
    like: tuple[float, ...] | None = None  # the spectrum of a colour whose inks are unknown
