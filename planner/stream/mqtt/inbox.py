"""Messages between the broker and the log: bounded, and taken from each sender in turn."""

import asyncio
import threading
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

# Each message counts as this much larger than its payload, so that tiny ones are bounded too.
OVERHEAD_BYTES = 512
MOST_BYTES_FROM_ONE_TOPIC = 16 << 20
MOST_BYTES = 128 << 20
GROUP_BYTES = 256 << 10
TURN_BYTES = 16 << 10


class Incoming(NamedTuple):
    topic: str
    payload: bytes
    retained: bool
    number: int  # 0 if it needs no acknowledgement
    acknowledge: Callable[[list[int]], None]  # on the connection that it came by


def acknowledge(messages: Iterable[Incoming]) -> None:
    numbers = defaultdict(list)
    for message in messages:
        if message.number:
            numbers[message.acknowledge].append(message.number)
    for send, own in numbers.items():
        send(own)


@dataclass(slots=True)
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

    def __len__(self) -> int:
        with self._lock:
            return sum(len(lane.messages) for lane in self._lanes.values())

    def put(self, messages: Iterable[Incoming]) -> list[Incoming]:
        """Returns those for which there is no room."""
        left_over = []
        with self._lock:
            for message in messages:
                lane, size = self._lanes.get(message.topic) or _Lane(), len(message.payload) + OVERHEAD_BYTES
                if lane.size >= MOST_BYTES_FROM_ONE_TOPIC or self._size >= MOST_BYTES:
                    left_over.append(message)
                    continue
                self._lanes[message.topic] = lane
                lane.messages.append(message)
                lane.size, self._size = lane.size + size, self._size + size
        self._loop.call_soon_threadsafe(self._filled.set)
        return left_over

    async def take(self) -> list[Incoming]:
        """A group small enough that the loop is soon free again."""
        while not self._lanes:
            await self._filled.wait()
            self._filled.clear()
        group, room = [], GROUP_BYTES
        with self._lock:
            while self._lanes and room > 0:
                lane, size = self._lanes.pop(next(iter(self._lanes))), 0
                while lane.messages and size < TURN_BYTES:
                    group.append(message := lane.messages.popleft())
                    size += len(message.payload) + OVERHEAD_BYTES
                room, lane.size, self._size = room - size, lane.size - size, self._size - size
                if lane.messages:
                    self._lanes[message.topic] = lane
        return group
