"""How much ink a run needs."""

from edge.station.checks import checked_grams, within

LAYDOWN = {"offset": 1.5, "offset, uncoated": 2.5, "flexo": 3.0, "gravure": 5.0, "screen": 25.0}
"""Wet g/m² of a solid. Rules of thumb to start from: each shop has to find its own."""

USUAL_WASTE = 10.0  # percent; ink makers quote 8 to 15


def ink_needed(
    area_m2: float,
    coverage_percent: float,
    impressions: float,
    grams_per_m2: float = LAYDOWN["offset"],
    waste_percent: float = USUAL_WASTE,
    fill_grams: float = 0.0,
) -> float:
    """Whole grams. The area is that of one impression, and the fill is what the duct or pan must hold.

    >>> ink_needed(0.7, 25, 10_000, 1.5, 10, 500)
    3388.0
    """
    printed = (
        within(area_m2, 0.0001, 100, "The area of one impression, in m²,")
        * within(coverage_percent, 0.001, 100, "The coverage, in percent,")
        / 100
        * within(impressions, 1, 1e9, "The number of impressions")
        * within(grams_per_m2, 0.01, 500, "The ink laid down, in g/m²,")
    )
    wasted = printed * within(waste_percent, 0, 500, "The waste, in percent,") / 100
    return float(round(printed + wasted + checked_grams(fill_grams, "The press's fill") + 1e-6))
