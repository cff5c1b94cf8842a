"""What an ink may be called."""

from edge.errors import InkmatchError
from edge.station.checks import checked_name


def is_extender(name: str) -> bool:
    """Whether a mix table would read a column of this name as the extender."""
    from edge.formats.words import headings

    return headings.is_extender(name)


def checked_ink(name: str) -> str:
    """The name of a new ink, without spaces around it."""
    name = checked_name(name, "an ink")
    if is_extender(name):
        raise InkmatchError(
            f'"{name}" is a name for the extender, which makes every recipe up to 100 % by itself. '
            "Leave it out, or give the ink another name."
        )
    return name
