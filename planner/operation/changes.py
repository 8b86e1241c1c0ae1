"""What has happened between two schedules, in a few words."""

from collections.abc import Iterator
from typing import NamedTuple

from planner.model.schedule import Schedule, Trip
from planner.operation.state import State

MOST_NAMED = 4


class Facts(NamedTuple):
    schedule: Schedule | None
    requested_kg: int
    delivered_kg: int
    closed: set[str]
    damaged: set[str]
    on_duty: set[str]
    trips: set[str]
    regions: set[str]

    @classmethod
    def of(cls, state: State) -> "Facts":
        settings = state.scenario.settings.readings
        return cls(
            state.schedule,
            state.total_kg("requested"),
            state.total_kg("region", "surplus"),
            state.closed_roads(),
            {road for road, read in state.roads.items() if read.damaged(settings)},
            {name for name, vehicle in state.vehicles.items() if vehicle.on_duty.value},
            {trip.id for trip in state.schedule.trips if trip.state == "dispatched"}
            if state.schedule
            else set(),
            set(state.regions),
        )


class Changes(NamedTuple):
    before: Facts
    now: Facts

    @property
    def dispatched(self) -> list[Trip]:
        trips = self.now.schedule.trips if self.now.schedule else []
        return [trip for trip in trips if trip.id in self.now.trips and trip.id not in self.before.trips]

    def news(self) -> Iterator[str]:
        before, now = self
        if now.delivered_kg != before.delivered_kg:
            yield f"{now.delivered_kg - before.delivered_kg:,} kg delivered"
        if now.requested_kg != before.requested_kg:
            yield f"demand {now.requested_kg - before.requested_kg:+,} kg"
        for names, news in (
            (now.closed - before.closed, "closed"),
            (before.closed - now.closed, "reopened"),
            (now.regions - before.regions, "added"),
            (before.on_duty - now.on_duty, "off duty"),
            (now.on_duty - before.on_duty, "on duty"),
        ):
            if names:
                yield f"{some(sorted(names))} {news}"
        if damaged := now.damaged - before.damaged:
            yield f"{count(len(damaged), 'road')} damaged"


def some(names: list[str]) -> str:
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return ", ".join(names[:MOST_NAMED]) + more


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
