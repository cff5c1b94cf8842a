"""What users said about a table's columns, kept for the next file with the same headings."""

from collections.abc import Iterable
from typing import TypedDict

from edge.errors import InkmatchError
from edge.formats.mapping import Hints, TableReading
from edge.store import Named, Store


class _CorrectionRecord(TypedDict):
    columns: dict[str, str]
    amounts: str | None
    mix_total: float | None


class Corrections:
    def __init__(self, store: Store) -> None:
        self._records: Named[_CorrectionRecord] = store.named("column_maps")

    def get(self, key: str) -> Hints | None:
        try:
            record = self._records.get(key)
        except InkmatchError:  # reading a file must not depend on a sound store
            return None
        return Hints(record["columns"], record["amounts"], record["mix_total"]) if record else None

    def keep(self, tables: Iterable[TableReading]) -> bool:
        """Remembers the hints with which these were read, in place of earlier ones. True if any is new."""
        from edge.formats.mixes.parts import heads_amounts

        changed = False
        for key, hints in {table.key: table.hints for table in tables if table.key}.items():
            # The ink that was named for a column of bare amounts is that file's alone.
            columns = {
                heading: role
                for heading, role in hints.columns.items()
                if not (role.startswith("ink:") and heads_amounts(heading))
            }
            kept, earlier = Hints(columns, hints.amounts, hints.mix_total), self.get(key)
            if kept.corrects_table and kept != earlier:
                self._records.put(
                    key, {"columns": columns, "amounts": kept.amounts, "mix_total": kept.mix_total}
                )
                changed = True
            elif earlier and not kept.corrects_table:
                self._records.delete(key)
        return changed
