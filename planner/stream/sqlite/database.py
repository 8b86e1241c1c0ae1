"""The event log of one operation, in SQLite, with the snapshot that stands in for its old part."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from planner.model.base import InputError
from planner.model.events import Entry, Started
from planner.model.spelling import did_you_mean
from planner.stream.folding import Row, rows_of

FORMAT_VERSION = 1
FILE = "events.sqlite"
_SCHEMA = f"""
BEGIN;
CREATE TABLE events (
    position INTEGER PRIMARY KEY AUTOINCREMENT,
    at REAL NOT NULL,
    kind TEXT NOT NULL,
    source TEXT NOT NULL,
    lasting INTEGER NOT NULL,
    body TEXT NOT NULL
);
CREATE TABLE snapshot (position INTEGER NOT NULL, state TEXT NOT NULL);
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""


class Database:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self.bytes_since_snapshot = 0

    @property
    def empty(self) -> bool:
        return not self._database.execute("SELECT 1 FROM events UNION ALL SELECT 1 FROM snapshot").fetchone()

    def append(self, entries: Sequence[Entry]) -> None:
        """One commit for the whole group. When this returns, the entries survive a power cut."""
        rows = rows_of(entries)
        with self._database:
            self._database.executemany(
                "INSERT INTO events (at, kind, source, lasting, body) VALUES (?, ?, ?, ?, ?)", rows
            )
        self.bytes_since_snapshot += sum(len(row.body) for row in rows)

    def keep_snapshot(self, state: bytes) -> None:
        """The state after every entry so far. The readings and plans that it covers go; amounts stay."""
        with self._database as database:
            covered, _ = self._snapshot()
            (position,) = database.execute(
                "SELECT coalesce(max(position), ?) FROM events", (covered,)
            ).fetchone()
            database.execute("DELETE FROM snapshot")
            database.execute("INSERT INTO snapshot VALUES (?, ?)", (max(covered, position), state.decode()))
            database.execute("DELETE FROM events WHERE position > ? AND NOT lasting", (covered,))
        self.bytes_since_snapshot = 0

    def first_start(self) -> Started:
        query = "SELECT body FROM events WHERE kind = 'started' ORDER BY position LIMIT 1"
        return Started.model_validate(json.loads(self._database.execute(query).fetchone()[0])[0])

    def read(self) -> tuple[bytes | None, Iterator[Entry]]:
        """The snapshot, if there is one, and the entries after it."""
        position, state = self._snapshot()
        return state.encode() if state else None, self._entries_after(position)

    def _snapshot(self) -> tuple[int, str | None]:
        return self._database.execute("SELECT position, state FROM snapshot").fetchone() or (0, None)

    def _entries_after(self, position: int) -> Iterator[Entry]:
        query = "SELECT at, kind, source, lasting, body FROM events WHERE position > ? ORDER BY position"
        for row in map(Row._make, self._database.execute(query, (position,))):
            self.bytes_since_snapshot += len(row.body)
            yield from row.entries()


@contextmanager
def open_database(folder: Path) -> Iterator[Database]:
    """For writing. A folder without a log gets one."""
    with closing(sqlite3.connect(folder / FILE, check_same_thread=False)) as database:
        version = _version(database, folder)
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("PRAGMA synchronous = FULL")
        if version == 0:
            database.executescript(_SCHEMA)
        yield Database(database)


@contextmanager
def read_database(folder: Path) -> Iterator[Database]:
    """As it is at one moment, also while its planner runs."""
    if not (folder / FILE).exists():
        near = [
            str(log.parent) for place in (folder, Path("relief-state")) for log in place.glob(f"*/{FILE}")
        ]
        raise InputError(
            f"{folder} is not a state folder: it has no {FILE}{did_you_mean(str(folder), near, 0)}"
        )
    try:
        with closing(sqlite3.connect(f"{(folder / FILE).resolve().as_uri()}?mode=ro", uri=True)) as database:
            database.execute("BEGIN")
            if not _version(database, folder) or Database(database).empty:
                raise InputError(f"No operation has begun in {folder}.")
            yield Database(database)
    except sqlite3.Error as error:
        raise InputError(f"{folder} is not a state folder that can be read: {FILE}: {error}") from None


def _version(database: sqlite3.Connection, folder: Path) -> int:
    version: int = database.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT_VERSION:
        raise InputError(
            f"{folder} has format {version}, and this release reads up to {FORMAT_VERSION}. Upgrade it."
        )
    return version
