"""The event log of one operation, in SQLite."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import filelock

from planner.model.base import InputError
from planner.model.events import EVENT_TYPES, Entry

FORMAT_VERSION = 1
_SCHEMA = f"""
BEGIN;
CREATE TABLE operation (scenario_fingerprint TEXT NOT NULL);
CREATE TABLE events (
    position INTEGER PRIMARY KEY,
    at REAL NOT NULL,
    kind TEXT NOT NULL,
    source TEXT NOT NULL,
    body TEXT NOT NULL
);
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""


class EventLog:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def append(self, entries: Sequence[Entry]) -> None:
        """One commit for the whole group. When this returns, the entries survive a power cut."""
        rows = [
            (e.at, e.event.kind, e.source, e.event.model_dump_json(exclude_defaults=True)) for e in entries
        ]
        with self._database:
            self._database.executemany(
                "INSERT INTO events (at, kind, source, body) VALUES (?, ?, ?, ?)", rows
            )

    def __iter__(self) -> Iterator[Entry]:
        for at, kind, source, body in self._database.execute(
            "SELECT at, kind, source, body FROM events ORDER BY position"
        ):
            yield Entry(at, EVENT_TYPES[kind].model_validate_json(body), source)


@contextmanager
def open_log(folder: Path, scenario_fingerprint: str) -> Iterator[EventLog]:
    """Open the log in a state folder, or start one, and keep other planners out of it."""
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(filelock.FileLock(folder / "lock", blocking=False))
            database = sqlite3.connect(folder / "events.sqlite", check_same_thread=False)
            stack.enter_context(closing(database))
            _prepare(database, folder, scenario_fingerprint)
        except filelock.Timeout:
            raise InputError(f"Another planner is using the state folder {folder}.") from None
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"The state folder {folder} cannot be used: {error}") from None
        yield EventLog(database)


def _prepare(database: sqlite3.Connection, folder: Path, fingerprint: str) -> None:
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if version > FORMAT_VERSION:
        raise InputError(
            f"{folder} has format {version}, and this release reads up to {FORMAT_VERSION}. Upgrade it."
        )
    database.execute("PRAGMA journal_mode = WAL")
    database.execute("PRAGMA synchronous = FULL")
    if version == 0:
        database.executescript(_SCHEMA)
    if database.execute("SELECT 1 FROM events LIMIT 1").fetchone() is None:
        with database:
            database.execute("DELETE FROM operation")
            database.execute("INSERT INTO operation VALUES (?)", (fingerprint,))
    elif database.execute("SELECT scenario_fingerprint FROM operation").fetchone() != (fingerprint,):
        raise InputError(
            f"The scenario is not the one that the operation in {folder} began with. "
            "Put its files back to carry on, or give another --state folder to begin anew."
        )
