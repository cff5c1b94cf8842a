"""Finds known words in a heading, whatever its case, accents and punctuation."""

import re
import unicodedata
from functools import cached_property, lru_cache

_LONGEST = 200  # characters of a heading that count
_UNSPACED = "\u3040"  # from here on, scripts put no spaces between words


@lru_cache(maxsize=512)
def words_of(text: str) -> tuple[str, ...]:
    """In small letters without accents. Digits are words of their own.

    >>> words_of("Viscosité (s)"), words_of("InkName2")
    (('viscosite', 's'), ('ink', 'name', '2'))
    """
    if text.isascii() and text.isalpha() and text[1:].islower():
        return (text[:_LONGEST].lower(),)
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:_LONGEST]).casefold()
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced))
    return tuple(re.findall(r"\d+|[a-z]+|[^\W\d_a-z]+", unicodedata.normalize("NFC", plain)))


class Terms:
    """Words, as `words_of` spells them. One with a star, or in an unspaced script, also counts inside others."""

    def __init__(self, listed: str) -> None:
        self._listed = listed  # split on first use, as most files need few of the lists

    @cached_property
    def _whole(self) -> frozenset[str]:
        return frozenset(self._listed.replace("*", "").split())

    @cached_property
    def _parts(self) -> list[str]:
        return [term.lstrip("*") for term in self._listed.split() if term[0] == "*" or term[0] >= _UNSPACED]

    def __contains__(self, word: str) -> bool:
        return word in self._whole or any(part in word for part in self._parts)

    def found_in(self, text: str) -> bool:
        return any(word in self for word in words_of(text))

    def make_up(self, text: str) -> bool:
        """Whether the text has these words and no others, apart from numbers."""
        words = [word for word in words_of(text) if not word.isdigit()]
        return bool(words) and all(word in self for word in words)

    def spell(self, text: str) -> bool:
        """Whether the text, without its spaces, is just one of these words."""
        return "".join(words_of(text)) in self._whole
