"""What other topics keep inside an ink set's record, so that it changes in one save with the set."""

from collections.abc import Mapping
from pathlib import Path
from typing import Generic, TypeVar, cast

from edge.errors import InkmatchError
from edge.station.ink_sets.records import SetRecord

_Shape = TypeVar("_Shape")

# The parts that go with an exported set. Each names a function that returns the part checked, or raises
# ValueError, KeyError or TypeError.
TRAVELLING = {"hiding": "edge.station.recipes.opacity:checked_hiding"}


class Part(Generic[_Shape]):
    def __init__(self, key: str) -> None:
        self._key = key

    def of(self, record: SetRecord) -> _Shape | None:
        return cast("_Shape | None", record.get("parts", {}).get(self._key))

    def put(self, record: SetRecord, part: _Shape | None) -> None:
        """None removes the part."""
        if part is None:
            record.get("parts", {}).pop(self._key, None)
        else:
            record.setdefault("parts", {})[self._key] = part


def travelling(parts: Mapping[str, object]) -> dict[str, object]:
    return {key: part for key, part in parts.items() if key in TRAVELLING}


def checked_parts(parts: Mapping[str, object], source: Path) -> dict[str, object]:
    from pkgutil import resolve_name

    try:
        return {key: resolve_name(TRAVELLING[key])(part) for key, part in travelling(parts).items()}
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InkmatchError(f"{source} holds a bad entry ({error}). Export the ink set again.") from None
