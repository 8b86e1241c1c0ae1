"""From MQTT into Kafka. Bridges share a subscription, so each message goes to one of them.

A broker goes on queueing a share for a bridge that has died. So every bridge says that it is there,
and the first of the living takes over the session of one that is not, to empty it.
"""

import asyncio
import secrets
import time
from collections.abc import Sequence
from contextlib import closing

from planner.model.broker_access import Access
from planner.model.events import Entry
from planner.model.scenario import Scenario
from planner.model.topics import Topics, level
from planner.stream.folding import rows_of
from planner.stream.kafka.records import Record
from planner.stream.kafka.topic import EventsTopic
from planner.stream.mqtt.inbox import Incoming, acknowledge
from planner.stream.mqtt.intake import Intake
from planner.stream.mqtt.link import Link, Session
from planner.stream.node import Node
from planner.stream.tasks import together

HERE, GONE = b"here", b"gone"
BEAT_SECONDS = 0.5
SILENT_SECONDS = 5.0
DRAINED_SECONDS = 1.0


class Bridge:
    """For one operation. The embedded broker has no shared subscriptions, and so only one bridge."""

    def __init__(
        self, node: Node, topic: EventsTopic, access: Access, scenario: Scenario, shared: bool
    ) -> None:
        self._topic, self._access, self._scenario, self._metrics = topic, access, scenario, node.metrics
        self._name, self._shared = secrets.token_hex(4), shared
        session = self._session(self._name) if shared else Session(f"relief-bridge-{level(scenario.name)}")
        self._intake = Intake(access, scenario, session, node.metrics)
        self._roll = f"{Topics(scenario.name).root}bridge/"
        self._presence = Link(
            access, Session(f"{session.name}-presence", lasting=False), [f"{self._roll}+"], self._hear
        )
        self._heard: dict[str, float] = {}
        node.add_intake(scenario.name, self._intake)

    @property
    def trouble(self) -> str | None:
        return self._topic.trouble

    async def record(self, entries: Sequence[Entry]) -> None:
        with self._metrics.timed("commit"):
            await self._topic.append(self._scenario.name, Record(rows=rows_of(entries)))

    async def run(self) -> None:
        await together(self._pump(self._intake), *([self._beat(), self._take_over()] if self._shared else []))

    def _session(self, name: str, leaving: bool = False) -> Session:
        operation = level(self._scenario.name)
        return Session(
            f"relief-bridge-{operation}-{name}",
            group=f"{self._topic.cluster.prefix}-{operation}",
            leaving=leaving,
        )

    async def _pump(self, intake: Intake) -> None:
        with closing(intake.main), closing(intake.bulk):
            intake.main.open()
            intake.bulk.open()
            await intake.run(self, time.time)

    async def _beat(self) -> None:
        gone = (self._roll + self._name, GONE.decode())
        self._presence.open(will=gone)
        try:
            while True:
                self._presence.publish(self._roll + self._name, HERE.decode(), retain=True)
                if not self._presence.subscribed:  # then their silence says nothing
                    self._heard = dict.fromkeys(self._heard, time.monotonic())
                await asyncio.sleep(BEAT_SECONDS)
        finally:
            self._presence.close(gone)

    def _hear(self, messages: list[Incoming]) -> None:
        heard = dict(self._heard)  # replaced whole, since this runs on paho's thread
        for message in messages:
            name = message.topic.removeprefix(self._roll)
            heard[name] = time.monotonic() - SILENT_SECONDS * (message.payload == GONE)
            if not message.payload:
                del heard[name]
        self._heard = heard
        acknowledge(messages)

    def _is_gone(self, name: str) -> bool:
        return (
            name != self._name
            and time.monotonic() - self._heard.get(name, time.monotonic()) >= SILENT_SECONDS
        )

    async def _take_over(self) -> None:
        while True:
            began = time.monotonic()
            await asyncio.sleep(BEAT_SECONDS)
            if time.monotonic() - began > SILENT_SECONDS / 2:  # it is we who were away
                self._heard = dict.fromkeys(self._heard, time.monotonic())
            gone = set(filter(self._is_gone, self._heard))
            if gone and self._name == min(self._heard.keys() - gone, default=None):
                name = min(gone)
                orphan = Intake(
                    self._access, self._scenario, self._session(name, leaving=True), self._metrics
                )
                await together(self._pump(orphan), self._until_drained(name, orphan))
                if self._is_gone(name):
                    self._presence.publish(self._roll + name, "", retain=True)

    async def _until_drained(self, name: str, orphan: Intake) -> None:
        """Or until its owner turns out to be alive."""
        busy_at = time.monotonic()
        while self._is_gone(name) and time.monotonic() - busy_at < DRAINED_SECONDS:
            await asyncio.sleep(DRAINED_SECONDS / 10)
            if (
                not (orphan.main.subscribed and orphan.bulk.subscribed)
                or orphan.quiet_seconds < DRAINED_SECONDS / 10
            ):
                busy_at = time.monotonic()
