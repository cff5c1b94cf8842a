"""What other topics keep inside an ink set's record, so that it changes in one save with the set."""

from typing import Generic, TypeVar, cast

from edge.station.ink_sets.records import SetRecord

_Shape = TypeVar("_Shape")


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
