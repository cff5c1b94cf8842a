"""A job's steps and terms, for the screens, the command line and the ticket."""

from edge.wording.message import worded

STEP_NAMES = {
    "mix": "recipe",
    "add": "addition",
    "film": "film change",
    "mass": "bucket's mass",
    "trial": "reading",
}


@worded("undone")
def undone(kind: str) -> str:
    return f"The {STEP_NAMES[kind]} is undone."


@worded("other_film")
def other_film(film: float) -> str:
    return f"Print it with {film:.0%} of the usual film."
