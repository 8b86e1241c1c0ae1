"""A few lines for each new schedule: what changed, what was dispatched, what is still needed."""

from collections.abc import Iterator
from typing import NamedTuple

from planner.model.base import MINUTE
from planner.operation.state import State

MOST_NAMED = 4
DAMAGED_BELOW = 55


class Facts(NamedTuple):
    requested_kg: int
    delivered_kg: int
    closed: set[str]
    damaged: set[str]
    on_duty: set[str]
    trips: set[str]

    @classmethod
    def of(cls, state: State) -> "Facts":
        window = state.scenario.settings.readings.window_minutes * MINUTE
        return cls(
            sum(region.requested_kg for region in state.regions.values()),
            sum(region.delivered_kg for region in state.regions.values()),
            state.closed_roads(),
            {
                road
                for road, readings in state.roads.items()
                if readings.condition.value(100, window) < DAMAGED_BELOW
            },
            {name for name, vehicle in state.vehicles.items() if vehicle.on_duty.value},
            {*state.open_trips, *state.ended_trips},
        )


class Narrator:
    def __init__(self, state: State) -> None:
        self._before = Facts.of(state)

    def __call__(self, state: State) -> None:
        assert state.schedule
        before, now, schedule = self._before, Facts.of(state), state.schedule
        self._before = now
        sent = [trip for trip in schedule.trips if trip.id in now.trips - before.trips]
        regions = _some(list(dict.fromkeys(stop.region for trip in sent for stop in trip.stops)))
        dispatched = f"{_count(len(sent), 'trip')}, {sum(trip.load_kg for trip in sent):,} kg, to {regions}"
        needs = [region.need_kg for region in state.regions.values() if region.need_kg]
        short = [f"{region.id} ({region.reason})" for region in schedule.regions if region.unmet_kg]
        left_out = f"; {schedule.totals.unmet_kg:,} kg left out: {_some(short)}" if short else ""
        print(
            f"Slot {schedule.slot}, schedule {schedule.version}",
            f"  changed     {'; '.join(_changes(before, now)) or 'nothing'}",
            f"  dispatched  {dispatched if sent else 'nothing'}",
            f"  needed      {sum(needs):,} kg in {_count(len(needs), 'region')}{left_out}",
            *([f"  overdue     {_some(schedule.overdue)}"] if schedule.overdue else []),
            sep="\n",
            flush=True,
        )


def _changes(before: Facts, now: Facts) -> Iterator[str]:
    if now.delivered_kg != before.delivered_kg:
        yield f"{now.delivered_kg - before.delivered_kg:,} kg delivered"
    if now.requested_kg != before.requested_kg:
        yield f"demand {now.requested_kg - before.requested_kg:+,} kg"
    for roads, verb in ((now.closed - before.closed, "closed"), (before.closed - now.closed, "reopened")):
        if roads:
            yield f"{_some(sorted(roads))} {verb}"
    for things, noun, news in (
        (now.damaged - before.damaged, "road", "damaged"),
        (now.on_duty - before.on_duty, "vehicle", "on duty"),
        (before.on_duty - now.on_duty, "vehicle", "off duty"),
    ):
        if things:
            yield f"{_count(len(things), noun)} {news}"


def _some(names: list[str]) -> str:
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return ", ".join(names[:MOST_NAMED]) + more


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
