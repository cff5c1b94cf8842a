"""A fit as the store keeps it."""

from typing import NotRequired, TypedDict

Constant = float | list[float] | list[list[float]]


class ModelRecord(TypedDict):
    constants: dict[str, Constant]
    error: float | None  # cross-validated mean ΔE00
    ink_errors: list[float]


class FitRecord(TypedDict):
    best: str
    models: dict[str, ModelRecord]
    pair_doubt: list[list[float]]  # `Uncertainty.pairs`, under the key that format 1 gave it
    film_noise: float
    spans: list[list[float]]
    changes_left: NotRequired[int]  # how many more samples may change before a full fit is due
