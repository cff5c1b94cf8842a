"""Masses as people type and read them. Everything is kept in grams."""

import re

from edge.errors import InkmatchError
from edge.station.checks import checked_grams

UNITS = {"g": 1.0, "kg": 1000.0, "lb": 453.59237}  # the international pound, by definition

_MASS = re.compile(r"(?P<number>[0-9]{1,12}(?:[.,][0-9]{0,12})?|[.,][0-9]{1,12}) *(?P<unit>g|kg|lb)?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def grams_in(text: str) -> float:
    """A number of grams, or a number with its unit.

    >>> grams_in("2500"), grams_in("2,5 kg"), grams_in("2.500kg"), grams_in("10 lbs")
    (2500.0, 2500.0, 2500.0, 4535.9237)
    """
    number, unit = _split(text)
    decimal = float(number.replace(",", "."))
    # Scales show kilograms and pounds with three decimals. Anywhere else those could be thousands.
    if _GROUPED.fullmatch(number) and (unit == "g" or "," in number):
        raise InkmatchError(
            f"{number} could be {decimal:g} {unit} or {1000 * decimal:.0f} {unit}. Type the one that you mean."
        )
    return checked_grams(round(decimal * UNITS[unit], 6), "The mass")


def unit_in(text: str) -> str:
    return _split(text)[1]


def _split(text: str) -> tuple[str, str]:
    found = _MASS.fullmatch(text.strip().lower().replace("lbs", "lb"))
    if not found:
        raise InkmatchError(f'"{text[:40]}" is no mass. Type grams, or add a unit, as in 25 kg or 50 lb.')
    return found["number"], found["unit"] or "g"


def mass_text(grams: float, unit: str | None = None) -> str:
    """Without a unit: kilograms from ten of them up.

    >>> mass_text(2.5), mass_text(2500), mass_text(25_000), mass_text(4535.9237, "lb")
    ('2.5 g', '2500 g', '25 kg', '10 lb')
    """
    unit = unit or ("kg" if grams >= 10 * UNITS["kg"] else "g")
    number = f"{grams / UNITS[unit]:.{2 if unit == 'g' else 3}f}"
    return f"{number.rstrip('0').rstrip('.')} {unit}"
