"""One operation, running: messages into the log, the log through the fold, plans back into the log."""

import asyncio
import logging
import time
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from planner.formats.messages import Decoded
from planner.model.access import Access
from planner.model.base import InputError
from planner.model.events import Entry, Planned, Report, Started
from planner.model.scenario import Scenario
from planner.model.schedule import Receipt
from planner.model.topics import Topics
from planner.operation.planning import Planner, opening_situation
from planner.operation.state import State
from planner.search.options import SearchOptions
from planner.stream.clock import Clock
from planner.stream.faust_app import EmbeddedApp
from planner.stream.intake import Intake
from planner.stream.log import EventLog
from planner.stream.metrics import Metrics
from planner.stream.publisher import Publisher
from planner.stream.recorder import Folded, Recorder
from planner.stream.searcher import Searcher
from planner.stream.state_folder import recover_state

HEARTBEAT_SECONDS = 1.0
WATCH_SECONDS = 0.25
MOST_SETTLING_SECONDS = 1.0
DEBOUNCE_SECONDS = 0.5
LAST_WILL = '{"online":false}'
logger = logging.getLogger(__name__)


class Recovered(NamedTuple):
    log: EventLog
    state: State
    planner: Planner


def recover(scenario: Scenario, log: EventLog, options: SearchOptions) -> Recovered:
    """The slow part of starting: replay the log, and have the kernels ready before the clock runs."""
    state = recover_state(scenario, log)
    planner = Planner(state.scenario)
    planner.warm_up(opening_situation(state.scenario, 0), options)
    return Recovered(log, state, planner)


class Service:
    def __init__(
        self, recovered: Recovered, access: Access, clock_speed: float, options: SearchOptions
    ) -> None:
        log, self.state, planner = recovered
        self.metrics, self._app, self._clock = Metrics(), EmbeddedApp(), Clock(clock_speed, self.state)
        self.on_schedule: Callable[[State], None] = lambda state: None
        self._recorder = Recorder(self._app, log, self.state, self.metrics)
        self._intake = Intake(access, self.state.scenario, self._recorder, self.metrics)
        self._searcher = Searcher(self._app, (planner, self.state, options), self.settle, self._deliver)
        self._publisher = Publisher(self._intake.main, self.state, self._clock, self.metrics)
        self._recorder.on_folded, self._intake.on_refused = self._announce, self._refuse
        planner.timed, loop = self.metrics.timed, asyncio.get_running_loop()
        self._intake.main.on_subscribed = lambda: loop.call_soon_threadsafe(self._publish_retained)
        self.metrics.connected.set_function(
            lambda: self._intake.main.subscribed and self._intake.bulk.subscribed
        )
        self._announced_slot = self.state.slot

    @property
    def not_ready(self) -> str | None:
        """Why it cannot take reports in yet, if it cannot."""
        no_plan = None if self.state.schedule else "The first plan is not ready yet."
        return self._recorder.trouble or self._intake.main.trouble or self._intake.bulk.trouble or no_plan

    async def run(self) -> None:
        """Until cancelled. Raises InputError if the broker refuses the credentials."""
        async with self._app.running():
            await self._recorder.record([Entry(self._clock.origin, Started(clock_speed=self._clock.speed))])
            self._intake.bulk.open()
            self._intake.main.open(will=(Topics(self.state.scenario.name).status, LAST_WILL))
            tasks = [
                asyncio.create_task(job)
                for job in (self._intake.run(self._clock.now), self._keep_time(), self._watch())
            ]
            try:
                await asyncio.gather(*tasks)
            finally:
                for task in tasks:
                    task.cancel()
                self._searcher.stop()
                self._intake.bulk.close()
                self._intake.main.close(self._publisher.status_message(online=False))
                self._recorder.take_snapshot()

    async def settle(self) -> None:
        """Before a search, let news that belongs together come in. On a fast clock there is less time."""
        most = self.state.scenario.settings.slot_seconds / (self._clock.speed or 1) / 100
        if self.state.only_urgent_plan_due:
            await asyncio.sleep(min(DEBOUNCE_SECONDS, most))
        await self._intake.settle(min(MOST_SETTLING_SECONDS, most))

    async def _keep_time(self) -> None:
        while True:
            if boundary := self._clock.passed_boundary():
                await self._recorder.record([Entry(boundary.slot_start, boundary)])
            await asyncio.sleep(min(HEARTBEAT_SECONDS, self._clock.real_seconds_to_boundary()))

    async def _watch(self) -> None:
        """Say what is wrong, once, and keep the status fresh."""
        said, beat = None, 0.0
        while True:
            await asyncio.sleep(WATCH_SECONDS)
            if self._intake.main.refused:
                raise InputError(self._intake.main.trouble)
            trouble = self._recorder.trouble or self._intake.main.trouble or self._searcher.trouble
            if trouble != said:
                logger.warning("%s", trouble or "That is over.")
            said = trouble
            if time.monotonic() - beat >= HEARTBEAT_SECONDS:
                beat = time.monotonic()
                self._publish_status()
                if self._publisher.owes_schedules and self._intake.main.subscribed:
                    self._publisher.schedules()

    async def _deliver(self, plan: Planned | None) -> None:
        if plan:
            await self._recorder.record([Entry(self._clock.now(), plan)])
        else:
            self.metrics.plans.labels(self.state.scenario.name, "failed").inc()

    def _announce(self, folded: Folded) -> None:
        counts: Counter[tuple[str, str]] = Counter()
        self._searcher.wake()
        for (_, event, source), outcome, reason in folded:
            if isinstance(event, Report):
                counts[event.kind, outcome] += 1
                if reason or event.wants_receipt:
                    self._publisher.receipt(
                        event.kind, source, Receipt(id=event.id, outcome=outcome, reason=reason)
                    )
            elif isinstance(event, Planned):
                self.metrics.plans.labels(self.state.scenario.name, outcome).inc()
                if outcome == "accepted":
                    self._publisher.schedules()
                    self.on_schedule(self.state)
        for (kind, outcome_name), reports in counts.items():
            self._publisher.count(kind, outcome_name, reports)
        if self.state.slot != self._announced_slot:
            self._publish_status()

    def _refuse(self, decoded: Decoded) -> None:
        self._publisher.count(decoded.kind, "rejected", len(decoded.refusals))
        for refusal in dict.fromkeys(decoded.refusals):
            self._publisher.receipt(
                decoded.kind,
                decoded.source,
                Receipt(id=refusal.id, outcome="rejected", reason=refusal.reason),
            )

    def _publish_status(self) -> None:
        self._announced_slot = self.state.slot
        self._publisher.status(self._recorder.trouble or self._searcher.trouble)

    def _publish_retained(self) -> None:
        self._publish_status()
        self._publisher.schedules()
