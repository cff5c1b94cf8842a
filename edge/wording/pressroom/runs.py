"""What the pulls of a run show, and what to do about it."""

from collections.abc import Sequence

from edge.wording.correcting import listed
from edge.wording.message import worded

_CAUSES = {
    "film": "The ink film is off, and the ink is sound",
    "ink": "The ink itself is off, as when it is contaminated",
    "paper": "The paper seems to have changed",
}


@worded("drift")
def drift(cause: str, pulls_left: int | None) -> str:
    if pulls_left is None:
        return f"{_CAUSES[cause]}. The colour is near its limit."
    if pulls_left == 0:
        return f"{_CAUSES[cause]}. The colour is out of tolerance."
    when = "by the next pull" if pulls_left == 1 else f"in about {pulls_left} pulls"
    return f"{_CAUSES[cause]}. It will leave tolerance {when}."


@worded("drifting")
def drifting(pulls_left: int) -> str:
    return f"The colour is drifting, with about {pulls_left} pulls to go. No change is due yet."


@worded("reads_as_target")
def reads_as_target() -> str:
    return (
        "That reads exactly as the target does. If the instrument was on the target, take the reading back."
    )


@worded("is_target")
def is_target() -> str:
    return "That reads as the target itself, so it is not counted. If it was a sheet, name its colour."


@worded("beside_ok_sheet")
def beside_ok_sheet(words: str, breaches: Sequence[str]) -> str:
    """`breaches` are among the values, as in any verdict's words."""
    return f"{words} beside the OK sheet"


@worded("within_noise")
def within_noise() -> str:
    return "This may be the press's usual variation. Change nothing yet, and pull another sheet."


@worded("unconfirmed")
def unconfirmed() -> str:
    return "One reading proves little. Measure another sheet before you change anything."


@worded("adjusted")
def adjusted() -> str:
    return "Let the press settle, and pull a sheet."


@worded("go_to_density")
def go_to_density(density: float, channel: str, change: float, position: str) -> str:
    way = "denser" if change > 0 else "lighter"
    where = f' at "{position}"' * bool(position)
    return f"Go to density {density:.2f} ({channel.upper()}){where}: {max(abs(change), 0.01):.2f} {way}."


@worded("add_to_duct")
def add_to_duct(parts: Sequence[tuple[str, str]], duct: float | None) -> str:
    where = "for each kilogram in the duct" if duct is None else f"to the {duct:,.0f} g in the duct"
    return f"Add {listed(parts)} {where}."


@worded("change_strength")
def change_strength(factor: float) -> str:
    if factor < 1:
        return f"Weaken the ink: add about {1000 / factor - 1000:.0f} g of extender for each kilogram."
    return f"Make the ink about {100 * factor - 100:.0f} % stronger."


@worded("change_ink")
def change_ink() -> str:
    return "Wash up, and put in fresh ink."


@worded("change_paper")
def change_paper() -> str:
    return "Go back to the approved paper, or match the colour again on this one."


@worded("measure_paper")
def measure_paper() -> str:
    return "Measure the unprinted paper."


@worded("unassigned")
def unassigned() -> str:
    return "That reading is not plainly one of this run's colours. It is kept, and counts once you name its colour."


@worded("paper_kept")
def paper_kept() -> str:
    return "That is the bare paper. It is kept, to tell a change of paper from one of ink."


@worded("share")
def share(passes: int, pulls: int) -> str:
    """The percentage is rounded down, so that 100 % means every one."""
    if not pulls:
        return "No pulls yet"
    return f"{passes:,} of {pulls:,} within tolerance ({100 * passes // pulls} %)"
