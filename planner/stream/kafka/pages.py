"""An operation's archive in Kafka: a chain of pages, which a worker unpacks into a file of its own."""

import hashlib
from collections.abc import Callable, Iterator
from itertools import islice

from planner.operation.archive import Detail
from planner.stream.kafka.records import Page
from planner.stream.sqlite.archive import SqliteArchive

PAGE_ROWS = 2_000  # of each kind


class PagedArchive:
    def __init__(self, operation: str) -> None:
        self.local, self._operation = SqliteArchive.temporary(), operation
        self.last_page: str | None = None

    def load(self, last_page: str | None, read: Callable[[bytes], bytes | None]) -> None:
        """Raises KeyError if a page is missing."""
        chain, key = [], last_page
        while key:
            if not (packed := read(key.encode())):
                raise KeyError(key)
            chain.append(packed)
            key = Page.previous_of(packed)
        for packed in reversed(chain):
            self.local.keep(Page.unpack(packed).detail)
        self.last_page = last_page

    def keep(self, detail: Detail) -> dict[bytes, bytes]:
        """Returns the pages to write, by key. Two workers that write one key write the same under it."""
        self.local.keep(detail)
        pages = {}
        for part in _parts(detail):
            packed = Page(previous=self.last_page, detail=part).pack()
            self.last_page = f"{self._operation}\n{hashlib.sha256(packed).hexdigest()[:32]}"
            pages[self.last_page.encode()] = packed
        return pages


def _parts(detail: Detail) -> Iterator[Detail]:
    claims, trips, moves = iter(detail.claims.items()), iter(detail.trips.items()), iter(detail.moves)
    while (
        part := Detail(
            dict(islice(claims, PAGE_ROWS)), dict(islice(trips, PAGE_ROWS)), list(islice(moves, PAGE_ROWS))
        )
    ).size:
        yield part
