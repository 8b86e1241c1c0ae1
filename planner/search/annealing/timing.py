"""Times and prices. The sums kept here let an insertion be priced in constant time."""

from typing import Any

import numpy as np

from planner.jit import inlined, inner
from planner.roads.floyd_warshall import UNREACHABLE
from planner.search.memetic.plan import NONE, Plan
from planner.search.problem import GRACE_HOURS


@inlined
def span(header: Any, hours: float) -> float:
    """From the departure of a trip this long to its vehicle's next."""
    if header.on_slot:
        return float(np.ceil((hours + header.turnaround - GRACE_HOURS) / header.slot) * header.slot)
    return float(hours + header.turnaround)


@inlined
def transfer(plan: Plan, vehicle: Any, depot: int) -> tuple[float, float]:
    """When a vehicle can first leave this depot, and the price of getting it there empty."""
    if depot == vehicle.home:
        return vehicle.ready, 0.0
    hours = plan.transfer_km[vehicle.profile, vehicle.home, depot] * vehicle.pace + plan.header[0].service
    return vehicle.ready + span(plan.header[0], hours), vehicle.price * hours


@inlined
def may_begin_at(plan: Plan, vehicle: Any, depot: int) -> bool:
    """Nobody is sent off empty from a depot that has enough for all."""
    return bool(depot == vehicle.home or plan.sites[vehicle.home].may_run_out)


@inlined
def score(plan: Plan) -> float:
    return float(plan.header[0].cost + plan.header[0].unmet)


@inner
def retime_changed(plan: Plan) -> None:
    for index in range(plan.header[0].changed):
        if plan.vehicles[plan.changed[index]].stale:
            retime(plan, plan.changed[index])


@inlined
def retime(plan: Plan, number: int) -> None:
    header, vehicle = plan.header[0], plan.vehicles[number]
    clock, cost, arrival, faulty = vehicle.ready, 0.0, 0.0, False
    row = vehicle.first
    if row != NONE:
        clock, cost = transfer(plan, vehicle, plan.trips[row].depot)
        faulty = not may_begin_at(plan, vehicle, plan.trips[row].depot)
    vehicle.transfer_cost = cost
    while row != NONE:
        trip = plan.trips[row]
        if trip.stale or header.anywhere:
            _measure(plan, trip, vehicle)
        trip.start = clock
        cost += vehicle.price * trip.hours + trip.weight * (clock + trip.out_hours) + trip.inner_wait
        faulty |= trip.home_km >= UNREACHABLE
        clock += trip.span
        row = trip.after
    row, later_weight = vehicle.last, 0.0
    if row != NONE:
        arrival = plan.trips[row].start + plan.trips[row].out_hours + plan.visits[plan.trips[row].last].offset
    while row != NONE:
        plan.trips[row].later_weight = later_weight
        later_weight += plan.trips[row].weight
        row = plan.trips[row].before
    vehicle.slack = header.horizon - arrival
    faulty |= vehicle.slack < -1e-9
    header.cost += cost - vehicle.cost
    header.faults += int(faulty) - int(vehicle.faulty)
    vehicle.cost, vehicle.faulty, vehicle.stale = cost, faulty, False


@inlined
def _measure(plan: Plan, trip: Any, vehicle: Any) -> None:
    header, km = plan.header[0], plan.km[vehicle.profile]
    first, last = plan.visits[trip.first], plan.visits[trip.last]
    if trip.stale:
        weight = inner_wait = 0.0
        site, offset, row = first.site, -header.service, trip.first
        while row != NONE:
            visit = plan.visits[row]
            visit.leg_km = km[site, visit.site]
            offset += header.service + visit.leg_km * vehicle.pace
            load_weight = plan.sites[visit.site].waiting_price * visit.kg
            visit.offset, visit.weight_before = offset, weight
            weight += load_weight
            inner_wait += load_weight * offset
            site, row = visit.site, visit.after
        trip.weight, trip.inner_wait, trip.stale = weight, inner_wait, False
    trip.end = trip.depot
    if header.anywhere:
        trip.end = plan.sites[last.site].nearest_depot if trip.after == NONE else plan.trips[trip.after].depot
    first.leg_km, trip.home_km = km[trip.depot, first.site], km[last.site, trip.end]
    trip.out_hours = first.leg_km * vehicle.pace
    trip.hours = trip.out_hours + last.offset + header.service + trip.home_km * vehicle.pace
    trip.span = span(header, trip.hours)
