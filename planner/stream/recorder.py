"""Entries into the log, and from there through the fold."""

import asyncio
import logging
import sqlite3
from collections.abc import Callable, Sequence
from contextlib import suppress

from planner.model.events import Entry
from planner.model.schedule import Outcome
from planner.operation.state import State
from planner.stream.faust_app import EmbeddedApp
from planner.stream.log import EventLog
from planner.stream.metrics import Metrics
from planner.stream.state_folder import fold_safely

Folded = list[tuple[Entry, Outcome, str | None]]

RETRY_SECONDS = 1.0
# A snapshot is taken once the log has grown by this much, and by as much as the last snapshot.
LEAST_BYTES_BETWEEN_SNAPSHOTS = 2 << 20
logger = logging.getLogger(__name__)


class Recorder:
    def __init__(self, app: EmbeddedApp, log: EventLog, state: State, metrics: Metrics) -> None:
        self.trouble: str | None = None
        self.on_folded: Callable[[Folded], None] = lambda folded: None
        self._log, self._state, self._metrics = log, state, metrics
        self._logged = app.consume("fold", self._fold)
        self._turn = asyncio.Lock()  # the fold must see entries in the log's order
        self._snapshot_bytes = 0
        self._level_with_log = True

    @property
    def busy(self) -> bool:
        return self._turn.locked()

    async def record(self, entries: Sequence[Entry]) -> None:
        """Returns once the entries are on disk and in the state. With a full disk, it waits for room."""
        async with self._turn:
            self._level_with_log = False
            while not self._append(entries):
                await asyncio.sleep(RETRY_SECONDS)
            folded = asyncio.Event()
            await self._logged.send(value=(entries, folded))
            await folded.wait()
            self._level_with_log = True
            if self._log.bytes_since_snapshot > max(LEAST_BYTES_BETWEEN_SNAPSHOTS, self._snapshot_bytes):
                self.take_snapshot()

    def take_snapshot(self) -> None:
        """If it fails, the log is only longer."""
        if self._level_with_log:
            with self._metrics.timed("snapshot"), suppress(sqlite3.Error):
                snapshot = self._state.dump()
                self._snapshot_bytes = len(snapshot)
                self._log.keep_snapshot(snapshot)

    def _append(self, entries: Sequence[Entry]) -> bool:
        # On the loop's own thread: what comes in during a commit waits, and joins the next one.
        try:
            with self._metrics.timed("commit"):
                self._log.append(entries)
            self.trouble = None
        except sqlite3.Error as error:
            self.trouble = f"The log cannot be written ({error}). Nothing is acknowledged until it can."
        return self.trouble is None

    async def _fold(self, group: tuple[Sequence[Entry], asyncio.Event]) -> None:
        entries, folded = group
        try:
            with self._metrics.timed("fold"):
                outcomes = [(entry, *fold_safely(self._state, entry)) for entry in entries]
            self.on_folded(outcomes)
        except Exception:
            logger.exception("The outcome of some events could not be published.")
        finally:
            folded.set()
