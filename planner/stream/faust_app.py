"""Faust with Kafka and without. Its own `worker` command listens on every interface, so we start it."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from typing import Any

import faust
from faust.app.base import BootStrategy
from faust.types import TP

from planner.stream.kafka.cluster import Cluster

SESSION_SECONDS = 6  # the least that Kafka allows by default, and most of a failover


class _WithoutKafka(BootStrategy):
    enable_kafka = False
    enable_web = False


class EmbeddedApp(faust.App):
    """Topics, tables and leader timers all need Kafka, and hang here."""

    BootStrategy = _WithoutKafka
    logger = logging.getLogger("faust.app")  # or its chatter would count as ours

    def __init__(self) -> None:
        super().__init__("relief-planner", web_enabled=False)

    def consume(self, name: str, handle: Callable[[Any], Awaitable[None]]) -> faust.ChannelT[Any]:
        """A channel, with an agent that handles its values in order."""
        channel = self.channel()

        async def agent(stream: faust.StreamT[Any]) -> None:
            async for value in stream:
                await handle(value)

        self.agent(channel, name=name)(agent)
        return channel

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        await self.start()
        self.flow_control.resume()  # with Kafka the first rebalance does this; until then a send hangs
        try:
            yield
        finally:
            await self.stop()


class KafkaApp(faust.App):
    logger = logging.getLogger("faust.app")

    def __init__(self, cluster: Cluster, partitions: int, most_record_bytes: int) -> None:
        super().__init__(
            cluster.group,
            broker=[f"kafka://{server}" for server in cluster.servers],
            broker_credentials=credentials(cluster),
            broker_session_timeout=SESSION_SECONDS,
            broker_heartbeat_interval=0.5,
            broker_rebalance_timeout=SESSION_SECONDS * 5,
            broker_commit_interval=0.5,
            producer_max_request_size=most_record_bytes,
            key_serializer="raw",
            value_serializer="raw",
            stream_recovery_delay=0,
            stream_wait_empty=False,
            table_standby_replicas=0,
            topic_allow_declare=False,
            topic_disable_leader=True,
            topic_partitions=partitions,
            web_enabled=False,
        )
        logging.getLogger("faust").setLevel(logging.ERROR)
        self.events = self.topic(cluster.events)
        raw = faust.Schema[bytes, bytes](key_serializer="raw", value_serializer="raw")
        changelog = self.topic(cluster.snapshots, schema=raw, acks=False, allow_empty=True)
        self.snapshots = self.Table("snapshots", schema=raw, changelog_topic=changelog, partitions=partitions)
        self.partitions: set[int] = set()  # that the group has given us
        self._events_name, self._assigned_once = cluster.events, False
        self.on_partitions_assigned.connect(self._note_assignment, weak=False)  # type: ignore[arg-type]

    @property
    def settled(self) -> bool:
        """Whether the table has been recovered for the latest assignment."""
        return self._assigned_once and not self.rebalancing

    async def _note_assignment(self, _app: Any, assigned: set[TP], **_: Any) -> None:
        self.partitions = {place.partition for place in assigned if place.topic == self._events_name}
        self._assigned_once = True

    async def until_crashed(self) -> None:
        await self._crashed.wait()
        raise RuntimeError("Faust has stopped.") from self.crash_reason

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        try:
            await self.start()
            yield
        finally:
            with suppress(TimeoutError):
                await asyncio.wait_for(self.stop(), SESSION_SECONDS)


def credentials(cluster: Cluster) -> faust.SASLCredentials | faust.SSLCredentials | None:
    if cluster.username:
        return faust.SASLCredentials(
            username=cluster.username,
            password=cluster.password,
            ssl_context=cluster.tls,
            mechanism=cluster.mechanism,
        )
    return faust.SSLCredentials(cluster.tls) if cluster.tls else None
