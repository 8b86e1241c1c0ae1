"""What wants a coordinator's attention."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from planner.model.base import HOUR, MINUTE
from planner.model.goods import total
from planner.model.schedule import Schedule, Trip
from planner.operation.activity import silent_sensors
from planner.operation.changes import count, some, some_goods
from planner.operation.state import State
from planner.stream.service import Service

MOST_OF_A_KIND = 20
NOTICES_ON_TOP = 2
NOTICES_SHOWN_SECONDS = 6 * HOUR
REJECTIONS_SHOWN_SECONDS = 15 * MINUTE
REASONS = {
    "unreachable": "no open road leads there and back",
    "no_stock": "no depot in reach has stock",
    "no_vehicle": "no vehicle can serve it",
    "no_suitable_vehicle": "no vehicle in reach can both carry the goods and go there",
    "out_of_hours": "no trip there fits the working and opening hours",
    "too_late": "the goods cannot get there before its deadline",
    "beyond_horizon": "the fleet cannot get to it within the horizon",
}


class Entry(NamedTuple):
    text: str
    kind: str = ""  # of what it leads to
    id: str = ""


def attention(service: Service) -> list[Entry]:
    """The latest notices come first, since nothing else on the page tells of them."""
    state, since = service.state, service.clock.now() - NOTICES_SHOWN_SECONDS
    assert state.schedule
    notices = [Entry(notice.text) for notice in reversed(state.notices) if notice.time > since]
    return [
        *notices[:NOTICES_ON_TOP],
        *_first([Entry(text) for text in state.schedule.warnings], "warning", "in the schedule"),
        *_shortfalls(state, state.schedule),
        *_vehicles(state, state.schedule),
        *_books(state),
        *_senders(service),
        *notices[NOTICES_ON_TOP:],
    ]


def shortfall(reason: str) -> str:
    """To follow a region's name."""
    return f"{'cannot be reached' if reason == 'unreachable' else 'is short'}: {REASONS[reason]}"


def held_for_stock(state: State) -> list[Trip]:
    """Each vehicle's first that awaits stock. Its later trips wait behind that one, wherever they load."""
    first: dict[str, Trip] = {}
    for trip in sorted(state.schedule.trips if state.schedule else (), key=lambda trip: trip.depart):
        if trip.awaits_stock:
            first.setdefault(trip.vehicle, trip)
    return list(first.values())


def _first(entries: list[Entry], noun: str, rest: str) -> Iterator[Entry]:
    yield from entries[:MOST_OF_A_KIND]
    if more := entries[MOST_OF_A_KIND:]:
        yield Entry(f"{count(len(more), f'more {noun}')} {rest}")


def _shortfalls(state: State, schedule: Schedule) -> Iterator[Entry]:
    """A lack of one item is one entry, however many regions feel it."""
    scenario, regions, items = state.scenario, [], []
    lacking = defaultdict[tuple[str, str], dict[str, int]](dict)
    for region in sorted(schedule.regions, key=lambda r: (r.reason != "unreachable", -r.priority)):
        if region.reason and (region.reason == "unreachable" or not region.items):
            text = f"{scenario.site_name(region.id)} {shortfall(region.reason)} ({region.unmet_kg:,} kg)"
            regions.append(Entry(text, "region", region.id))
        elif region.reason:
            for item, part in region.items.items():
                if part.reason:
                    lacking[item, part.reason][region.id] = part.unmet
    for (item, reason), short in lacking.items():
        first, *others = short
        who = f"{count(len(short), 'region')} are" if others else f"{scenario.site_name(first)} is"
        goods = scenario.describe({item: sum(short.values())}) + " in all" * bool(others)
        text = f"{who} short of {goods}: {REASONS[reason]}"
        items.append(Entry(text, "item", item) if others else Entry(text, "region", first))
    yield from _first(regions, "region", "with a shortfall; sort the table by it")
    yield from _first(items, "shortfall", "by item; see the goods")


def _vehicles(state: State, schedule: Schedule) -> Iterator[Entry]:
    overdue = [Entry(f"{vehicle} is overdue", "vehicle", vehicle) for vehicle in schedule.overdue]
    yield from _first(overdue, "vehicle", "overdue")
    for told in schedule.instructions[:MOST_OF_A_KIND]:
        if told.trip in state.open_trips:
            yield Entry(f"{told.vehicle} is told: {told.text}", "vehicle", told.vehicle)
    for name, dispatch in state.stranded_trips.items():
        vehicle, aboard = dispatch.trip.vehicle, state.aboard(name)
        if aboard or not state.vehicles[vehicle].on_duty.value:
            text = f"{vehicle} broke down on trip {name}, with {state.scenario.describe(aboard)} on board"
            yield Entry(text, "vehicle", vehicle)
    for depot, trips in Counter(trip.depot for trip in held_for_stock(state)).items():
        text = f"{count(trips, 'trip')} cannot leave {state.scenario.site_name(depot)} until stock comes in"
        yield Entry(text, "depot", depot)


def _books(state: State) -> Iterator[Entry]:
    describe, site_name, balances = state.scenario.describe, state.scenario.site_name, state.ledger.balances
    if missed := balances.get("missed"):
        goods = some_goods(state.scenario, total(missed.values()))
        yield Entry(f"Daily need missed so far, in {count(len(missed), 'region')}: {goods}")
    for name, requested in balances.get("requested", {}).items():
        if min(requested.values()) < 0:
            too_much = describe(-Counter(requested))
            text = f"has {too_much} more cancelled than requested; new demand first makes that up"
            yield Entry(f"{site_name(name)} {text}", "region", name)
    for name in balances.get("surplus", {}):
        if usable := state.surplus(name) & state.need(name):
            text = f"has a surplus that could cover {describe(usable)} of its need"
            yield Entry(f"{site_name(name)} {text}", "region", name)
    for depot in state.scenario.depots:
        if not +state.stock(depot):
            yield Entry(f"{site_name(depot)} is empty", "depot", depot)


def _senders(service: Service) -> Iterator[Entry]:
    if silent := silent_sensors(service.state, service.clock.now()):
        yield Entry(f"{count(len(silent), 'silent sensor')}: {some(silent)}")
    recent = (
        r[:2]
        for r in reversed(service.receipts.rejections)
        if time.monotonic() - r.at < REJECTIONS_SHOWN_SECONDS
    )
    for (source, reason), times in Counter(recent).most_common(3):
        yield Entry(f"Rejected from {source:.60}{f', {times} times' * (times > 1)}: {reason}")
