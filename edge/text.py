"""Keeps users' text from acting as anything but text."""

import unicodedata


def printable(text: str) -> str:
    """The text with each control character and direction override replaced, so that no terminal obeys it."""
    if text.isprintable():
        return text
    return "".join(_shown(character) for character in text)


def _shown(character: str) -> str:
    if character in "\t\n\r\u2028\u2029":
        return " "
    overrides_direction = "\u202a" <= character <= "\u202e" or "\u2066" <= character <= "\u2069"
    return "\ufffd" if overrides_direction or unicodedata.category(character) in ("Cc", "Cs") else character


def width(text: str) -> int:
    """Terminal cells that the text takes: two for a Chinese character."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(character) else 2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in text
    )
