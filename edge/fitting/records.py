"""A fit as the store keeps it."""

from typing import NotRequired, TypedDict

Constant = float | list[float] | list[list[float]]


class DisagreementRecord(TypedDict):
    pairs: list[list[float]]  # ΔE00 for a mixture of each two inks
    by_total: list[list[float]]  # a row of totals of ink, and a row of factors on `pairs` there


class FilmState(TypedDict):
    """What the fit of the film needs to go on."""

    opaque: bool
    unknowns: dict[str, list[float]]
    spreads: dict[str, float]
    noise: list[float]


class ModelRecord(TypedDict):
    constants: dict[str, Constant]
    error: float | None  # cross-validated mean ΔE00
    ink_errors: list[float]
    disagreement: NotRequired[DisagreementRecord]


class FitRecord(TypedDict):
    best: str
    models: dict[str, ModelRecord]
    pair_doubt: list[list[float]]  # `Uncertainty.pairs`, under the key that format 1 gave it
    film_noise: float
    spans: list[list[float]]
    state: NotRequired[FilmState]
    changes_left: NotRequired[int]  # how many more samples may change before a full fit is due
