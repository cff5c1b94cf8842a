"""Warnings about halftone charts, and about what is predicted from them."""

from edge.wording.message import worded


@worded("patch_misread")
def patch_misread(patch: str, dots: str) -> str:
    return f"Patch {patch!r} ({dots}) does not fit its neighbours and was left out. Measure it again."


@worded("chart_thin")
def chart_thin(builds: list[str]) -> str:
    return f"The chart has no patch close to C/M/Y {', '.join(builds)}. Builds there are less sure."


@worded("chart_uneven")
def chart_uneven(de76: float) -> str:
    return (
        f"Patches are typically ΔE76 {de76:.1f} from what their neighbours suggest. "
        "The chart is coarse, unevenly printed or read out of order: proof each build."
    )
