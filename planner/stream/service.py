"""One operation, running: messages into the log, the log through the fold, plans back into the log."""

import asyncio
import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from planner.formats.messages import decode
from planner.model.events import Entry, Event, Planned, Report, Started
from planner.model.scenario import Scenario
from planner.model.schedule import Outcome
from planner.model.topics import Address
from planner.operation.fold import fold
from planner.operation.planning import Planner, opening_situation
from planner.operation.situation import snapshot
from planner.operation.state import State
from planner.search.options import SearchOptions
from planner.stream.clock import Clock
from planner.stream.faust_app import EmbeddedApp
from planner.stream.link import Link
from planner.stream.log import EventLog
from planner.stream.metrics import Metrics
from planner.stream.publisher import Publisher

GROUP_MESSAGES = 1000
HEARTBEAT_SECONDS = 1.0
QUIET_SECONDS = 0.05
RETRY_SECONDS = 5.0
logger = logging.getLogger(__name__)


class Recovered(NamedTuple):
    log: EventLog
    state: State
    planner: Planner
    metrics: Metrics


def recover(scenario: Scenario, log: EventLog, options: SearchOptions) -> Recovered:
    """The slow part of starting: replay the log, and have the kernels ready before the clock runs."""
    state, metrics = State.of(scenario), Metrics()
    for entry in log:
        _fold_safely(state, entry)
    planner = Planner(scenario)
    planner.plan(opening_situation(scenario, 0), replace(options, seconds=None, generations=1))
    planner.timed = metrics.timed
    return Recovered(log, state, planner, metrics)


def _fold_safely(state: State, entry: Entry) -> tuple[Outcome, str | None]:
    """Faust would drop the rest of the group, and every restart would stop at the same entry."""
    try:
        return fold(state, entry)
    except Exception:
        logger.exception("A %s event could not be applied. It stays in the log.", entry.event.kind)
        return "rejected", "the planner failed on this report"


class Service:
    def __init__(
        self, recovered: Recovered, broker: Address, clock_speed: float, options: SearchOptions
    ) -> None:
        self._log, self.state, self._planner, self.metrics = recovered
        self.on_schedule: Callable[[State], None] = lambda state: None
        self._options = options
        self._clock = Clock(clock_speed, self.state)
        self._link = Link(broker, self.state.scenario.name, self._publish_retained)
        self._publisher = Publisher(self._link, self.state, self._clock, self.metrics)
        self.metrics.connected.set_function(lambda: self._link.subscribed)
        self._app = EmbeddedApp()
        self._logged = self._app.consume("fold", self._fold)
        self._plan_calls = self._app.consume("search", self._search)
        self._log_turn = asyncio.Lock()
        self._searching = False
        self._last_message = 0.0

    @property
    def ready(self) -> bool:
        return self._link.subscribed and self.state.schedule is not None

    async def run(self) -> None:
        """Until cancelled, or until the log cannot be written."""
        async with self._app.running():
            await self._record_own(Started(clock_speed=self._clock.speed), at=self._clock.origin)
            self._link.open()
            try:
                async with asyncio.TaskGroup() as tasks:
                    tasks.create_task(self._take_in())
                    tasks.create_task(self._keep_time())
            finally:
                self._options.cancelled.set()
                self._link.close(self._publisher.status_document(online=False))

    async def _take_in(self) -> None:
        inbox, root = self._link.inbox, self._link.topics.root
        while True:
            group = [await inbox.get()]
            group += [inbox.get_nowait() for _ in range(min(inbox.qsize(), GROUP_MESSAGES))]
            now, entries = self._clock.now(), []
            with self.metrics.timed("decode"):
                for message in group:
                    source, kind, reports, refusals = decode(
                        message.topic.removeprefix(root), bytes(message.payload), message.retain
                    )
                    entries += [Entry(now, report, source) for report in reports]
                    for refusal in refusals:
                        self._publisher.outcome(kind, source, refusal.id, "rejected", refusal.reason)
            await self._record(entries)
            for message in group:
                self._link.acknowledge(message)
            self._last_message = time.monotonic()

    async def _keep_time(self) -> None:
        while True:
            if boundary := self._clock.passed_boundary():
                await self._record_own(boundary, at=boundary.slot_start)
            self._publisher.status()
            await asyncio.sleep(min(HEARTBEAT_SECONDS, self._clock.real_seconds_to_boundary()))

    async def _record_own(self, event: Event, at: float) -> None:
        await self._record([Entry(at, event)])

    async def _record(self, entries: Sequence[Entry]) -> None:
        """Returns once the entries are in the log and in the state."""
        folded = asyncio.Event()
        async with self._log_turn:  # the fold must see entries in the log's order
            with self.metrics.timed("commit"):
                await asyncio.to_thread(self._log.append, entries)
            await self._logged.send(value=(entries, folded))
        await folded.wait()

    async def _fold(self, group: tuple[Sequence[Entry], asyncio.Event]) -> None:
        entries, folded = group
        slot = self.state.slot
        try:
            with self.metrics.timed("fold"):
                for entry in entries:
                    self._announce(entry, *_fold_safely(self.state, entry))
        finally:
            folded.set()
        if self.state.slot != slot:
            self._publisher.status()
        if self.state.plan_due and not self._searching:
            self._searching = True
            await self._plan_calls.send(value=self.state.plans_requested)

    def _announce(self, entry: Entry, outcome: Outcome, reason: str | None) -> None:
        if isinstance(entry.event, Report):
            self._publisher.outcome(entry.event.kind, entry.source, entry.event.id, outcome, reason)
        elif isinstance(entry.event, Planned):
            self.metrics.plans.labels(self.state.scenario.name, outcome).inc()
            if outcome == "accepted":
                self._publisher.schedules()
                self.on_schedule(self.state)

    async def _search(self, _request: int) -> None:
        while self.state.plan_due and not self._options.cancelled.is_set():
            await self.settle()
            # A search that news overtook is followed by a shorter one, so a plan gets out in the end.
            options = replace(self._options, effort=0.5**self.state.plans_overtaken)
            try:
                plan = await asyncio.to_thread(self._planner.plan, snapshot(self.state), options)
                if not options.cancelled.is_set():
                    await self._record_own(plan, at=self._clock.now())
            except Exception:
                logger.exception("The search failed. The last schedule stays in force; trying again.")
                self.metrics.plans.labels(self.state.scenario.name, "failed").inc()
                await asyncio.sleep(RETRY_SECONDS)
        self._searching = False

    async def settle(self) -> None:
        """Wait for a lull. Order holds only within a topic, so a report may trail a later command."""
        real_slot_seconds = self.state.scenario.settings.slot_seconds / (self._clock.speed or 1)
        deadline = time.monotonic() + min(1.0, real_slot_seconds / 100)
        while True:
            await asyncio.sleep(min(QUIET_SECONDS, deadline - time.monotonic()))
            quiet = self._link.inbox.empty() and not self._log_turn.locked()
            if time.monotonic() >= deadline or (
                quiet and time.monotonic() - self._last_message >= QUIET_SECONDS
            ):
                return

    def _publish_retained(self) -> None:
        self._publisher.status()
        self._publisher.schedules()
