"""An operation's archive in Kafka: a chain of pages, which stay packed until something on one is asked for.

Each page's head has a checksum of each of its keys, so taking up an operation reads only the heads.
"""

import copy
import hashlib
import zlib
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice

import numpy as np

from planner.operation.archive import Claim, Detail
from planner.operation.dispatch import Dispatch
from planner.operation.ledger import Move
from planner.stream.kafka.records import PageBody, PageHead

PAGE_ROWS = 500  # of each kind
PAGES_KEPT_UNPACKED = 8


class PagedArchive:
    def __init__(self, operation: str) -> None:
        self.last_page: str | None = None
        self._operation, self._pages = operation, list[bytes]()
        self._index = np.empty(0, np.uint64)  # sorted: a key's checksum above, its page's number below

    def load(self, last_page: str | None, read: Callable[[bytes], bytes | None]) -> None:
        """Raises KeyError if a page is missing."""
        chain, key = [], last_page
        while key:
            if not (packed := read(key.encode())):
                raise KeyError(key)
            head = PageHead.unpack(packed)
            chain.append((packed, head.checksums))
            key = head.previous
        self._add(chain[::-1])
        self.last_page = last_page

    def keep(self, detail: Detail) -> dict[bytes, bytes]:
        """Returns the pages to write, by key. Two workers that write one key write the same under it."""
        pages, chain = {}, []
        for part in _parts(detail):
            checksums = "".join(f"{_checksum(key):08x}" for key in (*part.claims, *part.trips))
            head = PageHead(previous=self.last_page, checksums=checksums)
            packed = head.pack() + PageBody(detail=part).pack()
            self.last_page = f"{self._operation}\n{hashlib.sha256(packed).hexdigest()[:32]}"
            pages[self.last_page.encode()] = packed
            chain.append((packed, checksums))
        self._add(chain)
        return pages

    def claim(self, key: str) -> Claim | None:
        return next((page.claims[key] for page in self._pages_with(key) if key in page.claims), None)

    def trip(self, trip_id: str) -> Dispatch | None:
        found = (page.trips[trip_id] for page in self._pages_with(trip_id) if trip_id in page.trips)
        return copy.deepcopy(next(found, None))  # late news will change it

    def moves(self) -> Iterator[Move]:
        return (move for packed in self._pages for move in _unpacked(packed).moves)

    def _add(self, chain: list[tuple[bytes, str]]) -> None:
        entries = [
            np.frombuffer(bytes.fromhex(checksums), ">u4").astype(np.uint64) << 32 | number
            for number, (_, checksums) in enumerate(chain, len(self._pages))
        ]
        self._index = np.sort(np.concatenate([self._index, *entries]))
        self._pages += (packed for packed, _ in chain)

    def _pages_with(self, key: str) -> Iterator[Detail]:
        """Newest first. Two keys may share a checksum, so a page may not have it after all."""
        least = _checksum(key) << 32
        first, end = self._index.searchsorted(np.array([least, least | 0xFFFFFFFF], np.uint64))
        for entry in reversed(self._index[first:end].tolist()):
            yield _unpacked(self._pages[entry - least])


def _checksum(key: str) -> int:
    return zlib.crc32(key.encode())


@lru_cache(PAGES_KEPT_UNPACKED)
def _unpacked(page: bytes) -> Detail:
    head = zlib.decompressobj()
    head.decompress(page)
    return PageBody.unpack(head.unused_data).detail


def _parts(detail: Detail) -> Iterator[Detail]:
    claims, trips, moves = iter(detail.claims.items()), iter(detail.trips.items()), iter(detail.moves)
    while (
        part := Detail(
            dict(islice(claims, PAGE_ROWS)), dict(islice(trips, PAGE_ROWS)), list(islice(moves, PAGE_ROWS))
        )
    ).size:
        yield part
