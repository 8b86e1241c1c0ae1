"""How much of one item a depot holds, when its counts and its comings and goings are told in any order."""

from dataclasses import dataclass, field
from typing import NamedTuple

from planner.model.goods import UNLIMITED
from planner.operation.readings import NEVER

# A count may be short by this much more than the loads that were due out, and still be explained by them.
COUNTING_SLACK = 1.1


class Change(NamedTuple):
    time: float
    quantity: int
    dispatched_at: float | None = None  # of a load that left


@dataclass(slots=True)
class Shelf:
    """The last count, and the changes that it does not cover.

    A count that is taken while a truck is being loaded lacks that load before the truck has left.
    So what a count finds missing is remembered, and those departures take from it first.
    """

    base: int
    counted_at: float = NEVER
    settled_until: float = NEVER  # older changes have been added into the base
    changes: dict[str, Change] = field(default_factory=dict)
    loading: list[str] = field(default_factory=list)  # the trips that were due out at the count
    missing: int = 0
    explained: bool = False  # whether those loads are about what is missing

    @property
    def limited(self) -> bool:
        return self.base != UNLIMITED

    def at(self, time: float = -NEVER) -> tuple[int, int]:
        """What is on the shelf, and what is still missing."""
        quantity, missing = self.base, self.missing
        if not self.limited:
            return quantity, missing
        for key, change in sorted(self.changes.items(), key=lambda entry: entry[1].time):
            if change.time > time:
                break
            load = -change.quantity
            if key in self.loading and (load > quantity or (self.explained and 2 * missing >= load)):
                quantity, missing = quantity + min(load, missing), max(0, missing - load)
            quantity = max(0, quantity - load)
        return quantity, missing

    def count(self, quantity: int, time: float, waiting: dict[str, Change]) -> None:
        """`waiting` holds the loads that are dispatched and have not left."""
        later = {key: change for key, change in self.changes.items() if change.time > time}
        loads = {
            key: -change.quantity
            for key, change in (waiting | later).items()
            if change.dispatched_at is not None and change.dispatched_at <= time
        }
        booked, missed_before = self.at(time)
        missing = booked - quantity + (missed_before if loads.keys() & self.loading else 0)
        self.explained = missing <= COUNTING_SLACK * sum(loads.values())
        self.missing = max(0, missing) if loads else 0
        self.base, self.counted_at, self.changes, self.loading = quantity, time, later, list(loads)

    def change(self, key: str, change: Change) -> None:
        if change.time >= self.counted_at:
            self.changes[key] = change

    def correct(self, key: str, change: Change) -> None:
        """Add to an earlier change, unless a count has covered it since."""
        if earlier := self.changes.get(key):
            self.changes[key] = earlier._replace(quantity=earlier.quantity + change.quantity)
        elif change.time > self.counted_at:
            self.changes[key] = change

    def settle(self, until: float) -> None:
        """Keeps the changes few. A count from before then can no longer be placed among them."""
        if any(change.time <= until for change in self.changes.values()):
            self.base, self.missing = self.at(until)
            self.changes = {key: change for key, change in self.changes.items() if change.time > until}
            self.settled_until = until
