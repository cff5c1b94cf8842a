"""An entry of a swatch book."""

import math
from collections.abc import Sequence

from edge.errors import InkmatchError
from edge.formats.syntax.cells import clean_name
from edge.formats.tables.entries import Entry


def swatch(name: str, position: int, model: str, values: Sequence[float] = ()) -> Entry:
    """`values` are L, a and b, or else shares from 0 to 1: of light for "RGB", and of ink for "CMYK"."""
    entry = Entry(clean_name(name) or str(position), f"colour {position}")
    if not all(map(math.isfinite, values)):
        raise InkmatchError(f"{entry.where}: a value is not a number. Export the file again.")
    shares = [min(max(value, 0.0), 1.0) for value in values]
    if model == "Lab":
        entry.lab = [round(value, 4) for value in values]
        return entry
    entry.unmeasured = model
    if model == "RGB":
        entry.rgb = shares
    elif model == "CMYK":
        entry.dots = {ink: round(100 * share, 2) for ink, share in zip("cmyk", shares, strict=True)}
    return entry
