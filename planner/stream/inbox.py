"""Messages between the broker and the log: bounded, and taken from each sender in turn."""

import asyncio
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

# Each message counts as this much larger than its payload, so that tiny ones are bounded too.
OVERHEAD_BYTES = 512
MOST_BYTES_FROM_ONE_TOPIC = 16 << 20
MOST_BYTES = 128 << 20
GROUP_BYTES = 256 << 10


class Incoming(NamedTuple):
    topic: str
    payload: bytes
    retained: bool
    acknowledge: Callable[[], object]

    @property
    def size(self) -> int:
        return len(self.payload) + OVERHEAD_BYTES


@dataclass
class _Lane:
    messages: deque[Incoming] = field(default_factory=deque)
    size: int = 0


class Inbox:
    """Filled by paho's threads, and emptied on the event loop."""

    def __init__(self) -> None:
        self._lanes: dict[str, _Lane] = {}
        self._size = 0
        self._lock, self._filled, self._loop = threading.Lock(), asyncio.Event(), asyncio.get_running_loop()

    @property
    def empty(self) -> bool:
        return not self._lanes

    def put(self, message: Incoming) -> bool:
        """False if there is no room for it."""
        size = message.size
        with self._lock:
            lane = self._lanes.get(message.topic) or _Lane()
            if lane.size >= MOST_BYTES_FROM_ONE_TOPIC or self._size >= MOST_BYTES:
                return False
            was_empty = not self._lanes
            self._lanes[message.topic] = lane
            lane.messages.append(message)
            lane.size += size
            self._size += size
        if was_empty:
            self._loop.call_soon_threadsafe(self._filled.set)
        return True

    async def take(self) -> list[Incoming]:
        """A group small enough that the loop is soon free again."""
        while not self._lanes:
            await self._filled.wait()
            self._filled.clear()
        group, room = [], GROUP_BYTES
        with self._lock:
            while self._lanes and room > 0:
                lane = self._lanes.pop(next(iter(self._lanes)))
                group.append(message := lane.messages.popleft())
                size = message.size
                room, lane.size, self._size = room - size, lane.size - size, self._size - size
                if lane.messages:
                    self._lanes[message.topic] = lane
        return group
