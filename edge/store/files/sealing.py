"""The bytes of one file: TinyDB's JSON, laid out so that it can be verified without being parsed.

    {"checksum":{"1":{"crc32":"<of all that follows this line>"}},
    "about":{"1":{"format":1,"file":"numbered/jobs/00000001.json","revision":7}},
    "records":{"1":{"record":{...}},"2":{"record":{...},"deleted":true}}}

Every later format must keep the first two lines, so that earlier releases can refuse it.
"""

import json
import zlib
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

from edge.errors import InkmatchError

Record = dict[str, Any]
Tables = dict[str, dict[str, Any]]
Shape = TypeVar("Shape", bound=Mapping[str, object])
"""The TypedDict of one kind of record, as its owner declares it."""

FORMAT = 2
MIGRATIONS: dict[int, Callable[[str, Tables], Tables]] = {
    # Format 2 only adds keys and kinds, but a release that knows none of them would misread its jobs.
    1: lambda file, tables: tables,
}
"""By format N: takes a file's name and tables in format N, and gives the tables in format N + 1.

They run as a file is read, so reading an old store changes nothing and no upgrade can be cut in half.
"""

LARGEST_FILE = 64 * 2**20
_SEAL = b'{"checksum":{"1":{"crc32":"%08x"}},\n'
SEAL_SIZE = len(_SEAL % 0)


class DamagedError(InkmatchError):
    """A file and its copy are both unusable."""


class NewerFormatError(InkmatchError):
    def __init__(self, where: object, found: int) -> None:
        super().__init__(
            f"{where} is in format {found}, from a newer inkmatch; this one knows format {FORMAT}. "
            "Nothing was changed. Install the newer release."
        )


class Sealed(NamedTuple):
    """A file whose checksum is right."""

    content: bytes
    about: Record

    @property
    def revision(self) -> int:
        return int(self.about["revision"])

    def tables(self) -> Tables:
        tables: Tables = {"records": json.loads(self.content)["records"]}
        for version in range(self.about["format"], FORMAT):
            tables = MIGRATIONS[version](self.about["file"], tables)
        return tables


def seal(about: Record, tables: Tables) -> Sealed:
    about = {**about, "format": FORMAT}
    body = f'"about":{encode({"1": about})},\n"records":{encode(tables.get("records", {}))}}}\n'.encode()
    if len(body) + SEAL_SIZE > LARGEST_FILE:
        raise InkmatchError(f"Cannot save more than {LARGEST_FILE >> 20} MB in one record. Split it up.")
    return Sealed(_SEAL % zlib.crc32(body) + body, about)


def unseal(content: bytes, file: str) -> Sealed | None:
    """None unless the content is whole, and was written as this file."""
    if content[:SEAL_SIZE] != _SEAL % zlib.crc32(memoryview(content)[SEAL_SIZE:]):
        return None
    try:
        about = json.loads(content[SEAL_SIZE + len(b'"about":') : content.index(b",\n", SEAL_SIZE)])["1"]
        if about["format"] > FORMAT:
            raise NewerFormatError(file, about["format"])
        counts = (about["format"], about["revision"])
        whole = about["file"] == file and all(type(count) is int and count > 0 for count in counts)
    except (ValueError, LookupError, TypeError, RecursionError):
        return None
    return Sealed(content, about) if whole else None


def encode(value: object) -> str:
    try:
        return json.dumps(value, allow_nan=False, separators=(",", ":"))
    except (ValueError, TypeError, RecursionError) as error:
        raise InkmatchError(
            f"Cannot save a value that is not a finite number or plain data ({error}). "
            "Nothing was changed. Check the input."
        ) from error
