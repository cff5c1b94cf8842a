"""How well a print hides what lies under it, and how far a recipe's opacity is known."""

from collections.abc import Sequence

from edge.wording.message import worded


@worded("darker_over_white")
def darker_over_white() -> str:
    return "It reads darker over white than over black. The two readings may be the wrong way round."


@worded("dark_scores_high")
def dark_scores_high() -> str:
    return "A colour this dark scores high even if it is clear, so the figure says little."


@worded("opacity_unknown")
def opacity_unknown(ink_set: str) -> str:
    return (
        f'The ink set "{ink_set}" cannot predict opacity, as prints over white do not show it. '
        "Measure some of its prints over black, and give them to `inkmatch opacity learn`."
    )


@worded("opacity_unsure")
def opacity_unsure(ink_set: str, error: float) -> str:
    return (
        f'The ink set "{ink_set}" predicts opacity only to within {error:.0f} points, which is no basis for a limit. '
        "Measure more of its prints over black, or measure each trial's opacity."
    )


@worded("opacity_of_other_inks")
def opacity_of_other_inks(inks: Sequence[str]) -> str:
    return f"Its opacity is unknown: no print of {' or '.join(inks)} was measured over black."


@worded("opacity_expected")
def opacity_expected(opacity: float, error: float) -> str:
    return f"Expect an opacity of {opacity:.0f} %, give or take {max(error, 1):.0f}. Measure it on the print."


@worded("too_clear")
def too_clear(opacity: float, least: float) -> str:
    return f"Its opacity would be about {int(opacity)} %, which is under the {least:g} % asked for."


@worded("opacity_elsewhere")
def opacity_elsewhere() -> str:
    return (
        "Opacity is predicted only for the ink set's own paper and press, without a finish. "
        "Drop the limit, and measure the print."
    )


@worded("opacity_learnt")
def opacity_learnt(ink_set: str, inks: int, error: float) -> str:
    return f'"{ink_set}" now predicts opacity for {inks} of its inks, to within about {max(error, 1):.0f} points.'


@worded("unpaired")
def unpaired(count: int) -> str:
    return f"{count:,} of the readings over black have none of their name over white, and are left out."
