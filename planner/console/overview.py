"""The operation as the console shows it."""

import time
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from planner.console.chart import Chart
from planner.model.base import MINUTE
from planner.operation.activity import activities, silent_sensors, stranded
from planner.operation.audit import audit_trail
from planner.operation.changes import count, some
from planner.operation.state import State
from planner.stream.service import Service

View = dict[str, Any]

CONGESTED_FROM = 60
MOST_ROADS_LOOKED_AT = 20_000
HISTORY_POINTS = 200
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
    return clock(service) | {
        "regions": {
            name: (region.requested_kg, region.delivered_kg) for name, region in state.regions.items()
        },
        "stocks": {name: stock.kg for name, stock in state.stocks.items()},
        "vehicles": {
            name: {
                "doing": doing[name],
                "depot": vehicle.spec.depot,
                "capacity_kg": vehicle.spec.capacity_kg,
                "position": vehicle.position.value,
                "seen_at": vehicle.position.time,
            }
            for name, vehicle in state.vehicles.items()
        },
        "open_trips": {trip_id: dispatch.status for trip_id, dispatch in state.open_trips.items()},
        "attention": [dict(zip(("kind", "id", "text"), item, strict=True)) for item in _attention(service)],
    }


def _attention(service: Service) -> Iterator[tuple[str, str, str]]:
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
    for vehicle, dispatch in stranded(state).items():
        yield (
            "vehicle",
            vehicle,
            f"{vehicle} broke down on trip {dispatch.trip.id}, with {dispatch.left_kg:,} kg on board",
        )
    for name in (name for name, region in state.regions.items() if region.asked_kg < 0):
        surplus_kg = -state.regions[name].asked_kg
        yield (
            "region",
            name,
            f"{name} has {surplus_kg:,} kg more cancelled than requested; new demand first makes that up",
        )
    for depot in (name for name, stock in state.stocks.items() if stock.kg == 0):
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
                "legs": chart.legs(scenario, trip, positions) if trip.state == "dispatched" else [],
            }
            for trip in schedule.trips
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


def history(state: State) -> list[tuple[float, int, int]]:
    """Times, each with the kilograms requested and delivered by then."""
    asked = delivered = 0
    points: dict[int, tuple[float, int, int]] = {}
    step = max(1.0, (state.now - state.opened) / HISTORY_POINTS)
    for line in audit_trail(state):
        asked += line.kg * {"requested": 1, "cancelled": -1}.get(line.event, 0)
        delivered += line.kg * line.event.endswith("delivered")
        at = max(state.opened, line.time)
        points[-int((state.opened - at) // step)] = (at, asked, delivered)
    return list(points.values())
