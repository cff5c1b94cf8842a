"""The layout that QTX and MIF share: [SECTIONS] of KEY=value lines. Unlike in INI, keys recur."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from edge.formats.limits import MAX_LINE_LENGTH, check_limit

_HEADING = re.compile(r'"?\[([A-Za-z_ ]++)[\d ]*+\]"?[\s,;]*+')


class Setting(NamedTuple):
    key: str
    value: str
    where: str


class Section(NamedTuple):
    name: str  # in capitals, without its number
    where: str
    settings: list[Setting]

    def get(self, key: str) -> Setting:
        """The first setting with this key, or an empty one."""
        return next(
            (setting for setting in self.settings if setting.key == key), Setting(key, "", self.where)
        )


def sections_in(lines: list[str]) -> Iterator[Section]:
    section = Section("", "line 1", [])
    for line_number, raw in enumerate(lines, 1):
        line, where = raw.strip(), f"line {line_number}"
        if heading := _HEADING.fullmatch(line):
            yield section
            section = Section(heading[1].strip().upper(), where, [])
        elif "=" in line and not line.startswith(("#", ";")):
            if line[0] == line[-1] == '"':  # saved by a spreadsheet
                line = line[1:-1].replace('""', '"')
            key, _, value = line.partition("=")
            section.settings.append(Setting(key.strip().upper(), value.strip(), where))
        elif section.settings and re.match(r"[-.,\d]", line):  # e-mail wraps long lines of numbers
            last = section.settings[-1]
            check_limit(len(last.value), MAX_LINE_LENGTH // 4, "characters in a value")
            section.settings[-1] = last._replace(value=f"{last.value} {line}")
    yield section
