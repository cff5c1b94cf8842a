"""Checks on what users type or hand in, shared by the steps."""

from datetime import datetime

from edge.errors import InkmatchError
from edge.samples import Sample, Spectrum

LONGEST_NAME = 200


def spectrum_of(sample: Sample) -> Spectrum:
    if sample.reflectance is None:
        raise InkmatchError(f'"{sample.name}" has no spectrum. Measure it, or use a file with reflectance.')
    return sample.reflectance


def checked_name(name: str, what: str) -> str:
    name = name.strip()
    if not 0 < len(name) <= LONGEST_NAME:
        raise InkmatchError(f"The name of {what} needs 1 to {LONGEST_NAME} characters. Choose another.")
    return name


def within(value: float, least: float, most: float, what: str) -> float:
    if not least <= value <= most:  # NaN fails too
        raise InkmatchError(f"{what} is {value:g}. Use a number from {least:g} to {most:,.0f}.")
    return value


def check_batch_fits(batch: float | None, capacity: float | None) -> None:
    if batch and capacity and batch > capacity:
        raise InkmatchError("That batch does not fit into the bucket. Mix less, or take a larger one.")


def checked_grams(grams: float, what: str, least: float = 0.0) -> float:
    return within(grams, least, 1e8, f"{what}, in grams,")


def now() -> str:
    """By the station's clock, which may be wrong: it is shown, and orders nothing."""
    return datetime.now().astimezone().isoformat(timespec="seconds")
