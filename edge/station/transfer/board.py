"""Exports the core and one ink set as a folder for a MicroPython board."""

import json
from pathlib import Path

from edge.errors import InkmatchError
from edge.formats.disk import write_atomically
from edge.station.checks import spectrum_of
from edge.station.ink_sets.ink_set import InkSet
from edge.station.recipes.conditions import Conditions

_EDGE = Path(__file__).parents[2]


def export_board(
    ink_set: InkSet, conditions: Conditions, folder: Path, *, overwrite: bool = False
) -> dict[str, int]:
    """Returns each file with its size. Other files in the folder, such as a board's main.py, are left alone."""
    core = [_EDGE / "__init__.py", *sorted(_EDGE.glob("core/**/*.py"))]
    files = {path.relative_to(_EDGE.parent).as_posix(): path.read_bytes() for path in core}
    files |= {
        path.name: path.read_bytes() for path in sorted(_EDGE.glob("station/transfer/board_files/*.py"))
    }
    # Names go into this file alone, never into code. MicroPython cannot join escaped surrogate pairs.
    text = json.dumps(_constants(ink_set, conditions), ensure_ascii=False, separators=(",", ":"))
    files["ink_set.json"] = text.encode(errors="replace")
    try:
        if not overwrite and (taken := [name for name in files if (folder / name).exists()]):
            raise InkmatchError(f"{folder / taken[0]} exists. Name another folder, or add --force.")
        for name in files:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InkmatchError(
            f"Cannot make {folder}: {error.strerror}. Name a folder that you may write to."
        ) from None
    for name, content in files.items():
        write_atomically(folder / name, content)
    return {name: len(content) for name, content in files.items()}


def _constants(ink_set: InkSet, conditions: Conditions) -> dict[str, object]:
    palette = conditions.palette(ink_set)
    model = conditions.model or ink_set.best_model
    paper, uncertainty = conditions.paper, palette.uncertainty.stored()
    return {
        "name": ink_set.name,
        "inks": ink_set.inks,
        "illuminant": conditions.illuminant,
        "observer": conditions.observer,
        "tolerance": conditions.tolerance,
        "model": model,
        "constants": ink_set.stored["fit"]["models"][model]["constants"],
        "substrate": list(spectrum_of(ink_set.substrate)),
        "paper": None if paper is None else [max(value, 0.001) for value in spectrum_of(paper)],
        "thickness": conditions.thickness,
        "strengths": [ink_set.details(ink).strength for ink in ink_set.inks],
        "printing": conditions.printing(ink_set),  # where there is one, it stands for the three above
        "ink_errors": uncertainty.pop("errors"),
        "pair_doubt": uncertainty.pop("pairs"),
        "film_noise": uncertainty.pop("film"),
        "spans": uncertainty.pop("spans"),
        "uncertainty": uncertainty,
        "prices": palette.prices.tolist(),
        "extender_price": palette.extender_price,
    }
