"""What is stored in Kafka: JSON under zlib, with a format version."""

import zlib
from collections.abc import Iterator
from typing import Self

from pydantic_core import from_json

from planner.model.base import InputError, Model
from planner.model.events import Entry
from planner.operation.state import State
from planner.stream.folding import Row

FORMAT_VERSION = 1


class Packed(Model):
    format: int = FORMAT_VERSION

    def pack(self) -> bytes:
        return zlib.compress(self.model_dump_json().encode(), level=1)

    @classmethod
    def unpack(cls, value: bytes) -> Self:
        """Raises ValueError or zlib.error for what no planner wrote."""
        document = from_json(zlib.decompress(value))
        if isinstance(document, dict) and document.get("format", 0) > FORMAT_VERSION:
            raise InputError(
                f"Kafka holds format {document['format']}, and this release reads up to {FORMAT_VERSION}. "
                "Upgrade it."
            )
        return cls.model_validate(document)


class Record(Packed):
    """A bridge does not know the operation's clock, so its rows are in real time, and it gives no token."""

    rows: list[Row]
    token: str | None = None  # by which a worker knows its own record when that comes back

    def entries(self, state: State) -> Iterator[Entry]:
        for row in self.rows:
            yield from (row if self.token else row._replace(at=state.time_at(row.at))).entries()


class Snapshot(Packed):
    """The state after every record before `offset`. With the offset inside, no replay counts twice."""

    offset: int
    state: str
