"""From the broker to the recorder. A message is acknowledged only once it is in the log."""

import asyncio
import time
from collections.abc import Callable

from planner.formats.messages import REPORTS, Decoded, Refusal, decode
from planner.model.access import Access
from planner.model.events import Entry, RoadReport
from planner.model.scenario import Scenario
from planner.model.topics import Topics, level
from planner.stream.inbox import Inbox, Incoming
from planner.stream.link import Link
from planner.stream.metrics import Metrics
from planner.stream.recorder import Recorder

QUIET_SECONDS = 0.05
TOO_FAST = "the planner is behind with this sender's messages, and dropped one; send more slowly"


class Intake:
    def __init__(self, access: Access, scenario: Scenario, recorder: Recorder, metrics: Metrics) -> None:
        self.on_refused: Callable[[Decoded], None] = lambda decoded: None
        self._topics, self._recorder, self._metrics = Topics(scenario.name), recorder, metrics
        self._inbox, self._last_message = Inbox(), 0.0
        self._dropped: dict[str, int] = {}
        name, root = f"relief-planner-{level(scenario.name)}", self._topics.root
        kinds = [kind for kind in REPORTS if kind != RoadReport.kind]
        requests = [
            *(self._topics.report("+", kind) for kind in kinds),
            f"{root}vehicle/+/status",
            self._topics.control,
        ]
        # A broker queues by connection. With readings on their own, no flood of them delays a request.
        self.main = Link(access, name, requests, self._receive)
        self.bulk = Link(
            access, f"{name}-readings", [self._topics.report("+", RoadReport.kind)], self._receive
        )

    async def run(self, now: Callable[[], float]) -> None:
        while True:
            group = await self._inbox.take()
            at, entries = now(), []
            with self._metrics.timed("decode"):
                for message in group:
                    decoded = decode(
                        message.topic.removeprefix(self._topics.root), message.payload, message.retained
                    )
                    entries += [Entry(at, report, decoded.source) for report in decoded.reports]
                    if decoded.refusals:
                        self.on_refused(decoded)
            await self._recorder.record(entries)
            for message in group:
                message.acknowledge()
            self._last_message = time.monotonic()
            self._own_up_to_dropping()

    async def settle(self, most_seconds: float) -> None:
        """Wait for a lull. Order holds only within a topic, so a report may trail a later command."""
        deadline = time.monotonic() + most_seconds
        while True:
            await asyncio.sleep(min(QUIET_SECONDS, deadline - time.monotonic()))
            quiet = (
                self._inbox.empty
                and not self._recorder.busy
                and time.monotonic() - self._last_message >= QUIET_SECONDS
            )
            if quiet or time.monotonic() >= deadline:
                return

    def _receive(self, message: Incoming) -> None:
        """On paho's threads. With a full disk, what finds no room is left with the broker."""
        if not self._inbox.put(message) and not self._recorder.trouble:
            self._dropped[message.topic] = self._dropped.get(message.topic, 0) + 1
            message.acknowledge()

    def _own_up_to_dropping(self) -> None:
        while self._dropped:
            topic, messages = self._dropped.popitem()
            sender = decode(topic.removeprefix(self._topics.root), b"[]")
            self.on_refused(sender._replace(refusals=[Refusal(None, TOO_FAST)] * messages))
