"""The operation as the console shows it."""

import time
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from planner.console.chart import Chart
from planner.model.base import HOUR, MINUTE
from planner.model.schedule import Trip
from planner.operation.activity import activities, silent_sensors
from planner.operation.changes import count, some
from planner.stream.service import Service

View = dict[str, Any]

CONGESTED_FROM = 60
MOST_ROADS_LOOKED_AT = 20_000
NOTICES_ON_TOP = 2
NOTICES_SHOWN_SECONDS = 6 * HOUR
REJECTIONS_SHOWN_SECONDS = 15 * MINUTE
SHORTFALLS = {
    "unreachable": "cannot be reached: no open road leads there and back",
    "no_stock": "is short: no depot in reach has stock",
    "no_vehicle": "is short: no vehicle can serve it",
    "beyond_horizon": "is short: the fleet cannot get to it within the horizon",
}


def clock(service: Service) -> View:
    due = service.plan_due_since
    return {
        "operation": service.name,
        "now": service.clock.now(),
        "speed": service.clock.speed,
        "slot": service.state.slot,
        "version": service.state.version,
        "planned_at": service.state.schedule and service.state.schedule.start.timestamp(),
        "due_seconds": None if due is None else time.monotonic() - due,
        "trouble": service.trouble,
    }


def overview(service: Service) -> View:
    """What may change with any report."""
    state, doing = service.state, activities(service.state)
    away = {
        dispatch.trip.vehicle: {"trip": name, "aboard_kg": state.kg(state.aboard(name))}
        for name, dispatch in (state.stranded_trips | state.open_trips).items()
        if dispatch.under_way
    }
    return clock(service) | {
        "regions": {
            name: [state.kg(view(name)) for view in (state.requested, state.delivered, state.need)]
            for name in state.regions
        },
        "stocks": {name: state.stock_kg(name) for name in state.scenario.depots},
        "vehicles": {
            name: {
                "doing": doing[name],
                "depot": vehicle.spec.depot,
                "capacity_kg": vehicle.spec.capacity_kg,
                "position": vehicle.position.value,
                "seen_at": vehicle.position.time,
                "away": away.get(name),
            }
            for name, vehicle in state.vehicles.items()
        },
        "open_trips": {trip_id: dispatch.status for trip_id, dispatch in state.open_trips.items()},
        "attention": [dict(zip(("kind", "id", "text"), item, strict=True)) for item in _attention(service)],
    }


def _attention(service: Service) -> list[tuple[str, str, str]]:
    """The latest notices come first, since nothing else on the page tells of them."""
    since = service.clock.now() - NOTICES_SHOWN_SECONDS
    notices = [("", "", notice.text) for notice in reversed(service.state.notices) if notice.time > since]
    return [*notices[:NOTICES_ON_TOP], *_troubles(service), *notices[NOTICES_ON_TOP:]]


def _troubles(service: Service) -> Iterator[tuple[str, str, str]]:
    state = service.state
    assert state.schedule
    short = sorted(
        (r for r in state.schedule.regions if r.reason),
        key=lambda r: (r.reason != "unreachable", -r.priority),
    )
    for region in short[:20]:
        name = state.scenario.regions[region.id].name or region.id
        yield "region", region.id, f"{name} {SHORTFALLS[region.reason or '']} ({region.unmet_kg:,} kg)"
    if short[20:]:
        yield "", "", f"{count(len(short) - 20, 'more region')} with a shortfall; sort the table by it"
    for vehicle in state.schedule.overdue[:20]:
        yield "vehicle", vehicle, f"{vehicle} is overdue"
    if state.schedule.overdue[20:]:
        yield "", "", f"{count(len(state.schedule.overdue) - 20, 'more vehicle')} overdue"
    for told in state.schedule.instructions[:20]:
        if told.trip in state.open_trips:
            yield "vehicle", told.vehicle, f"{told.vehicle} is told: {told.text}"
    describe, site_name = state.scenario.describe, state.scenario.site_name
    for name, dispatch in state.stranded_trips.items():
        vehicle = dispatch.trip.vehicle
        if state.aboard(name) or not state.vehicles[vehicle].on_duty.value:
            yield (
                "vehicle",
                vehicle,
                f"{vehicle} broke down on trip {name}, with {describe(state.aboard(name))} on board",
            )
    for name in state.regions:
        if too_much := -state.ledger.held("requested", name):
            text = f"has {describe(too_much)} more cancelled than requested; new demand first makes that up"
            yield "region", name, f"{site_name(name)} {text}"
        if usable := state.surplus(name) & state.need(name):
            text = f"has a surplus that could cover {describe(usable)} of its need"
            yield "region", name, f"{site_name(name)} {text}"
    for depot in (name for name in state.scenario.depots if not +state.stock(name)):
        yield "depot", depot, f"{state.scenario.depots[depot].name or depot} is empty"
    if silent := silent_sensors(state, service.clock.now()):
        yield "", "", f"{count(len(silent), 'silent sensor')}: {some(silent)}"
    recent = (
        r[:2]
        for r in reversed(service.receipts.rejections)
        if time.monotonic() - r.at < REJECTIONS_SHOWN_SECONDS
    )
    for (source, reason), times in Counter(recent).most_common(3):
        yield "", "", f"Rejected from {source:.60}{f', {times} times' * (times > 1)}: {reason}"


def plan(service: Service, chart: Chart) -> View:
    """What changes with each version."""
    scenario, schedule = service.state.scenario, service.state.schedule
    assert schedule
    positions, sent = chart.positions(scenario), service.changes.dispatched
    open_trips, listed = service.state.open_trips, {trip.id for trip in schedule.trips}
    called_back = [d.trip for name, d in open_trips.items() if name not in listed and not d.trip.stops]

    def legs(trip: Trip) -> list[Any]:
        lines = chart.legs(scenario, trip, positions) if trip.state == "dispatched" else []
        return lines[:-1] if trip.id in open_trips and not open_trips[trip.id].way_home else lines

    return {
        "version": schedule.version,
        "news": [*service.changes.news(), *([f"{count(len(sent), 'trip')} dispatched"] if sent else [])],
        "depots": [{"id": d.id, "name": d.name, "at": positions[d.id]} for d in scenario.depots.values()],
        "regions": [
            dict(r) | {"name": scenario.regions[r.id].name, "at": positions[r.id]} for r in schedule.regions
        ],
        "trips": [
            {
                **{key: getattr(trip, key) for key in ("id", "vehicle", "depot", "state")},
                "depart": trip.depart.timestamp(),
                "back": trip.return_.timestamp(),
                "stops": [
                    {"region": s.region, "kg": s.kg, "arrive": s.arrive.timestamp(), "done": s.done}
                    for s in trip.stops
                ],
                "legs": legs(trip),
            }
            for trip in (*called_back, *schedule.trips)
        ],
    }


def troubled_roads(service: Service) -> View:
    """Each state's roads, by number. Of a great many readings only the latest to begin are looked at."""
    state, roads = service.state, service.state.scenario.roads
    found: dict[str, list[int]] = {"congested": [], "damaged": [], "closed": []}
    if roads is None:
        return found
    closed, settings, now = state.closed_roads(), state.scenario.settings.readings, service.clock.now()
    found["closed"] = sorted(roads.number[name] for name in closed)
    for name, readings in islice(reversed(state.roads.items()), MOST_ROADS_LOOKED_AT):
        if name in closed:
            continue
        if readings.damaged(settings):
            found["damaged"].append(roads.number[name])
        elif (
            readings.traffic.by_source
            and readings.state(roads[name], now, settings).traffic >= CONGESTED_FROM
        ):
            found["congested"].append(roads.number[name])
    return found
