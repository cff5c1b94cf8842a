"""Warnings on a ramp of halftone tints."""

from edge.wording.message import worded


@worded("no_ramp")
def no_ramp() -> str:
    return (
        "There is no ramp of tints in these samples. Give the paper, some tints and the solid of an ink, "
        'with their percents in C, M, Y, K columns or in their names, as in "Rubine 40%".'
    )


@worded("tone_falls")
def tone_falls(ink: str, lighter: float, darker: float) -> str:
    return f'The {darker:g} % tint of "{ink}" reads lighter than the {lighter:g} %. Check both patches.'


@worded("not_d50")
def not_d50(illuminant: str, observer: int) -> str:
    return f"ISO 20654 asks for D50/2°, but these Lab values are for {illuminant}/{observer}°."
