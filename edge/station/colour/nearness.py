"""Searching stored colours by colour."""

import heapq
from collections.abc import Iterable
from itertools import islice

import numpy as np

from edge.core.colour.bands import BANDS
from edge.core.colour.ciede2000 import ciede2000
from edge.core.colour.viewing import Viewing
from edge.samples import Sample, SampleRecord
from edge.station.colour.colours import lab_of, viewing_for


def nearest(
    colour: Sample, records: Iterable[tuple[int, SampleRecord]], count: int
) -> list[tuple[float, int]]:
    """ΔE00 and number of the nearest sample records. Lab stated for another light is taken as it stands."""
    viewing = viewing_for(colour, Viewing())
    wanted = np.array([lab_of(colour, viewing)])
    best: list[tuple[float, int]] = []
    remaining = iter(records)
    while chunk := list(islice(remaining, 1000)):
        labs = viewing.lab(np.array([record.get("reflectance", [0.0] * BANDS) for _, record in chunk]))
        for row, (_, record) in enumerate(chunk):
            if "reflectance" not in record:
                labs[row] = record["lab"]
        found = zip(ciede2000(wanted, labs).tolist(), (number for number, _ in chunk), strict=True)
        best = heapq.nsmallest(count, [*best, *found], key=lambda entry: (entry[0], -entry[1]))
    return best
