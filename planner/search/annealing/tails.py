"""Joining two near visits, by exchanging the ends of their trips or reversing part of one (2-opt).

String removal moves a few visits at a time, so it cannot undo the crossing of two long trips.
"""

from typing import Any

from planner.jit import inlined, inner, signed
from planner.search.annealing.calendars import TOLERANCE
from planner.search.annealing.edits import drop_if_empty, has_room
from planner.search.annealing.moves import put_back, take_out
from planner.search.annealing.plan import NONE, Neighbourhood, Plan
from planner.search.chance import below, uniform

NEIGHBOURS_TRIED = 16
MOST_OVERLOAD = 1.15  # what does not fit is put elsewhere


@inner
def join_near(plan: Plan, nearby: Neighbourhood, centre: int, allowance: float) -> bool:
    """Make the first such change whose detour costs less than the allowance, if there is one."""
    row, count = plan.sites[centre].first_visit, min(NEIGHBOURS_TRIED, nearby.neighbours.shape[1])
    if row == NONE or not has_room(plan, 2 * len(nearby.regions)):
        return False
    vehicle = plan.vehicles[plan.trips[plan.visits[row].trip].vehicle]
    most_km = allowance / (vehicle.price * vehicle.pace + vehicle.km_price + 1e-12)
    first = below(plan.rng, count)
    for index in range(first, first + count):
        other = plan.sites[nearby.neighbours[centre, index % count]].first_visit
        if signed(other) in (NONE, signed(row)):
            continue
        if not plan.header[0].timed and uniform(plan.rng) < 0.5:
            if _turn_round(plan, row, other, most_km):
                return True
        elif plan.visits[other].trip != plan.visits[row].trip and _exchange_tails(plan, row, other, most_km):
            return True
    return False


@inlined
def _exchange_tails(plan: Plan, row: int, other: int, most_km: float) -> bool:
    """The one trip goes on from `row` to `other`, and the other trip takes over what followed `row`."""
    one, two = plan.visits[row], plan.visits[other]
    trip, other_trip = plan.trips[one.trip], plan.trips[two.trip]
    km = plan.km[plan.vehicles[trip.vehicle].profile]
    origin = other_trip.depot if two.before == NONE else plan.visits[two.before].site
    target = trip.end if one.after == NONE else plan.visits[one.after].site
    if km[one.site, two.site] + km[origin, target] - km[one.site, target] - two.leg_km >= most_km:
        return False
    if plan.header[0].timed and not (_in_time(plan, row, other) and _in_time(plan, two.before, one.after)):
        return False
    (stops, kg), (other_stops, other_kg) = _run(plan, one.after, True), _run(plan, other, True)
    if _overloads(plan, trip, other_kg - kg) or _overloads(plan, other_trip, kg - other_kg):
        return False
    tail = one.after
    _cut(plan, tail, stops, True)
    _cut(plan, other, other_stops, True)
    _paste(plan, other, other_stops, True, one.trip, row)
    _paste(plan, tail, stops, True, two.trip, other_trip.last)
    drop_if_empty(plan, two.trip)
    return True


@inlined
def _turn_round(plan: Plan, row: int, other: int, most_km: float) -> bool:
    """The trip goes on from `row` to `other`, and then backwards."""
    if (
        plan.visits[row].trip == plan.visits[other].trip
        and plan.visits[row].offset > plan.visits[other].offset
    ):
        row, other = other, row
    one, two = plan.visits[row], plan.visits[other]
    trip, other_trip = plan.trips[one.trip], plan.trips[two.trip]
    km = plan.km[plan.vehicles[trip.vehicle].profile]
    target = trip.end if one.after == NONE else plan.visits[one.after].site
    other_target = other_trip.end if two.after == NONE else plan.visits[two.after].site
    longer = (
        km[one.site, two.site] + km[target, other_target] - km[one.site, target] - km[two.site, other_target]
    )
    if longer >= most_km or one.after == other:
        return False
    (stops, kg), (other_stops, other_kg) = _run(plan, one.after, True), _run(plan, other, False)
    if one.trip == two.trip:
        stops += other_stops - signed(trip.stops)
        if stops > 0:
            _cut(plan, other, stops, False)
            _paste(plan, other, stops, False, one.trip, row)
        return stops > 0
    if _overloads(plan, trip, other_kg - kg) or _overloads(plan, other_trip, kg - other_kg):
        return False
    last = trip.last
    _cut(plan, last, stops, False)
    _cut(plan, other, other_stops, False)
    _paste(plan, other, other_stops, False, one.trip, row)
    _paste(plan, last, stops, False, two.trip, NONE)
    drop_if_empty(plan, two.trip)
    return True


@inlined
def _in_time(plan: Plan, before: int, after: int) -> bool:
    if before == NONE or after == NONE:
        return True
    one, two = plan.visits[before], plan.visits[after]
    vehicle = plan.vehicles[plan.trips[one.trip].vehicle]
    driving = plan.km[vehicle.profile, one.site, two.site] * vehicle.pace
    return bool(one.early + plan.sites[one.site].service + driving <= two.late + TOLERANCE)


@inlined
def _overloads(plan: Plan, trip: Any, more_kg: int) -> bool:
    return bool(trip.kg + more_kg > MOST_OVERLOAD * plan.vehicles[trip.vehicle].capacity_kg)


@inlined
def _next(plan: Plan, row: int, forwards: bool) -> int:
    return signed(plan.visits[row].after if forwards else plan.visits[row].before)


@inner
def _run(plan: Plan, row: int, forwards: bool) -> tuple[int, int]:
    """The stops and kilograms from a visit to an end of its trip."""
    stops = kg = 0
    while row != NONE:
        stops, kg, row = stops + 1, kg + plan.visits[row].kg, _next(plan, row, forwards)
    return stops, kg


@inner
def _cut(plan: Plan, row: int, stops: int, forwards: bool) -> None:
    """The visits keep their links in this direction."""
    for _ in range(stops):
        take_out(plan, row)
        row = _next(plan, row, forwards)


@inner
def _paste(plan: Plan, row: int, stops: int, forwards: bool, trip: int, before: int) -> None:
    for _ in range(stops):
        before = put_back(plan, row, trip, before)
        row = _next(plan, row, forwards)
