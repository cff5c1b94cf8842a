"""A sentence that keeps its code and values, so that no logic has to read its words."""

import functools
from collections.abc import Callable
from typing import ParamSpec

_Values = ParamSpec("_Values")


class Message(str):
    code: str  # fixed once released, as scripts see it; the words may change
    values: dict[str, object]


def worded(code: str) -> Callable[[Callable[_Values, str]], Callable[_Values, Message]]:
    """Makes a function that words something answer with a `Message`, whose values are its arguments.

    >>> note = worded("low_stock")(lambda ink, grams: f"Only {grams} g of {ink} are left.")("Rubine", grams=40)
    >>> note, note.code, note.values
    ('Only 40 g of Rubine are left.', 'low_stock', {'ink': 'Rubine', 'grams': 40})
    """

    def decorate(words: Callable[_Values, str]) -> Callable[_Values, Message]:
        @functools.wraps(words)
        def message(*placed: _Values.args, **named: _Values.kwargs) -> Message:
            made = Message(words(*placed, **named))
            made.code, made.values = code, dict(zip(words.__code__.co_varnames, placed, strict=False)) | named
            return made

        return message

    return decorate
