"""One operation's state, kept level with its partition. Going by offsets, it survives repeats and gaps."""

import asyncio
import logging
import secrets
import time
import zlib
from collections.abc import Callable, Sequence
from typing import Any

from planner.model.events import Entry
from planner.model.scenario import Scenario
from planner.operation.state import State
from planner.stream.folding import LEAST_BYTES_BETWEEN_SNAPSHOTS, Folded, fold_all, rows_of
from planner.stream.kafka.records import Record, Snapshot
from planner.stream.kafka.topic import EventsTopic

MOST_SECONDS_BETWEEN_SNAPSHOTS = 60
PACKING_RATIO = 8  # about; records are counted as they are stored
logger = logging.getLogger(__name__)


class Replica:
    def __init__(self, topic: EventsTopic, scenario: Scenario, snapshot: bytes | None = None) -> None:
        stored = Snapshot.unpack(snapshot) if snapshot else None
        self.state = State.restored(scenario, stored.state.encode()) if stored else State.of(scenario)
        self.offset, self.partition = stored.offset if stored else 0, topic.partition_of(scenario.name)
        self.on_folded: Callable[[Folded], None] = lambda folded: None
        self._topic, self._key, self._turn = topic, scenario.name.encode(), asyncio.Lock()
        self._waiting: dict[str, asyncio.Future[Folded]] = {}
        self._folded_at = self._snapshot_due_at = 0.0
        self._bytes_to_snapshot = 0

    @property
    def trouble(self) -> str | None:
        return self._topic.trouble

    @property
    def quiet_seconds(self) -> float:
        return time.monotonic() - self._folded_at

    async def record(self, entries: Sequence[Entry]) -> Folded:
        token = secrets.token_hex(8)
        self._waiting[token] = outcome = asyncio.Future[Folded]()
        try:
            await self._topic.append(self.state.scenario.name, Record(rows=rows_of(entries), token=token))
            return await outcome
        finally:
            del self._waiting[token]

    async def catch_up(self, end: int) -> None:
        async with self._turn:
            async for message in self._topic.read(self.partition, self.offset, end):
                self._fold(message)

    async def take(self, message: Any) -> None:
        """The partition's next message, as Faust has it."""
        if message.offset > self.offset:
            await self._topic.patiently(lambda: self.catch_up(message.offset))
        self._fold(message)

    def snapshot_if_due(self) -> bytes | None:
        if self._bytes_to_snapshot > 0 and time.monotonic() < self._snapshot_due_at:
            return None
        state = self.state.dump()
        self._bytes_to_snapshot = max(LEAST_BYTES_BETWEEN_SNAPSHOTS, len(state)) // PACKING_RATIO
        self._snapshot_due_at = time.monotonic() + MOST_SECONDS_BETWEEN_SNAPSHOTS
        return Snapshot(offset=self.offset, state=state.decode()).pack()

    def _fold(self, message: Any) -> None:
        if message.offset < self.offset:
            return
        if message.key == self._key:
            try:
                record = Record.unpack(message.value)
                folded = fold_all(self.state, record.entries(self.state))
            except (ValueError, TypeError, KeyError, zlib.error) as error:
                logger.warning("Passed over offset %d, which no planner wrote: %.200s", message.offset, error)
            else:
                self._folded_at = time.monotonic()
                if (outcome := self._waiting.get(record.token or "")) and not outcome.done():
                    outcome.set_result(folded)
                self.offset = message.offset + 1
                self.on_folded(folded)
        self.offset = message.offset + 1
        self._bytes_to_snapshot -= len(message.value or b"")
