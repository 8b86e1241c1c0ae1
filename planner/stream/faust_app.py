"""Faust without Kafka: agents on in-process channels."""

import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from typing import Any

import faust
from faust.app.base import BootStrategy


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
