"""A job's steps and terms, for the screens, the command line and the ticket."""

from edge.wording.message import worded

STEP_NAMES = {
    "mix": "recipe",
    "add": "addition",
    "film": "film change",
    "mass": "bucket's mass",
    "trial": "reading",
    "reweigh": "change of grams",
    "reprint": "call for another print",
    "batch": "production batch",
    "duct": "addition on the press",
}


@worded("undone")
def undone(kind: str) -> str:
    return f"The {STEP_NAMES[kind]} is undone."


@worded("out_of_tolerance")
def out_of_tolerance(de00: float, words: str) -> str:
    return f"This print is ΔE {de00:.2f} off, {words}."


@worded("choose_recipe")
def choose_recipe() -> str:
    return "Choose a recipe. The best is on top."


@worded("weigh_and_print")
def weigh_and_print() -> str:
    return "Weigh this, stir, print, and measure the print."


@worded("print_and_measure")
def print_at_density() -> str:
    return "Print at this density, and measure the print."


@worded("stir_and_print")
def stir_and_print() -> str:
    return "Stir, print, and measure the print."


@worded("weigh_batch")
def weigh_batch(size: str) -> str:
    return f"Weigh this production batch of {size}."


@worded("other_recipe_stated")
def other_recipe_stated() -> str:
    return (
        "The file gives another recipe than the bucket's, and is taken as a print of the bucket. "
        "If the file is right, correct the grams with `jobs reweigh`."
    )
