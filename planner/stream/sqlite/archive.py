"""An operation's old detail, in three tables."""

import sqlite3
from collections.abc import Iterator
from functools import cache

from pydantic import TypeAdapter
from pydantic_core import from_json, to_json

from planner.operation.archive import Claim, Detail
from planner.operation.dispatch import Dispatch
from planner.operation.ledger import Move

TABLES = (
    "CREATE TABLE claims (key TEXT PRIMARY KEY, claim TEXT NOT NULL) WITHOUT ROWID",
    "CREATE TABLE trips (id TEXT NOT NULL UNIQUE, dispatch TEXT NOT NULL)",
    "CREATE TABLE moves (event TEXT, site TEXT, item TEXT, quantity INTEGER, time REAL, source TEXT, "
    "id TEXT, trip TEXT)",
)


class SqliteArchive:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def claim(self, key: str) -> Claim | None:
        row = self._connection.execute("SELECT claim FROM claims WHERE key = ?", (key,)).fetchone()
        return Claim(*from_json(row[0])) if row else None

    def trip(self, trip_id: str) -> Dispatch | None:
        row = self._connection.execute("SELECT dispatch FROM trips WHERE id = ?", (trip_id,)).fetchone()
        return _dispatches().validate_json(row[0]) if row else None

    def moves(self) -> Iterator[Move]:
        return map(Move._make, self._connection.execute("SELECT * FROM moves ORDER BY rowid"))

    def keep(self, detail: Detail) -> None:
        """Within the caller's transaction."""
        claims = ((key, to_json(claim).decode()) for key, claim in detail.claims.items())
        trips = ((name, _dispatches().dump_json(trip).decode()) for name, trip in detail.trips.items())
        self._connection.executemany("INSERT OR REPLACE INTO claims VALUES (?, ?)", claims)
        self._connection.executemany("INSERT OR REPLACE INTO trips VALUES (?, ?)", trips)
        self._connection.executemany("INSERT INTO moves VALUES (?, ?, ?, ?, ?, ?, ?, ?)", detail.moves)


@cache
def _dispatches() -> TypeAdapter[Dispatch]:
    return TypeAdapter(Dispatch)
