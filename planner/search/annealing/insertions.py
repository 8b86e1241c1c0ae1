"""The best place for a region in a trip that is already planned. Each place is priced in constant time."""

from typing import Any

import numpy as np

from planner.jit import inlined, inner
from planner.roads.floyd_warshall import UNREACHABLE
from planner.search.annealing.calendars import TOLERANCE
from planner.search.annealing.loading import room_for
from planner.search.annealing.offers import keep, to_beat
from planner.search.annealing.plan import NONE, Plan
from planner.search.annealing.timing import crumb, span
from planner.search.annealing.windows import window_at, working_time
from planner.search.chance import uniform

BLINK_CHANCE = 0.01  # of overlooking a place, which varies the outcome
LONG_TRIP_STOPS = 16


@inlined
def offer_trip(plan: Plan, region: int, row: int, near_visit: int, throughout: bool) -> None:
    """Unless told otherwise, a long trip is tried only beside the near visit, and a far one at its ends."""
    header, trip = plan.header[0], plan.trips[row]
    if (trip.spare_kg < header.least_kg) | (trip.seen == header.scan) | (trip.stops == 0):
        return
    vehicle, trip.seen = plan.vehicles[trip.vehicle], header.scan
    kg, ml = vehicle.capacity_kg - trip.kg, vehicle.capacity_ml - trip.ml
    room = room_for(plan, region, trip.depot, vehicle, kg, ml)
    if room <= 0 or vehicle.faulty or not plan.serves[vehicle.access, region]:
        return
    if near_visit != NONE and plan.visits[near_visit].site == region:
        _offer_same_stop(plan, region, near_visit, room)
    elif not throughout and _is_a_scrap(plan, region, trip, room):
        return
    elif header.timed:
        _offer_in_hours(plan, region, row, room)
    elif near_visit == NONE and not throughout:
        _offer_places(plan, region, row, room, NONE, trip.last)
    elif throughout or trip.stops <= LONG_TRIP_STOPS:
        _offer_places(plan, region, row, room, NONE, NONE)
    else:
        trip.seen = 0
        _offer_places(plan, region, row, room, plan.visits[near_visit].before, near_visit)


@inlined
def _is_a_scrap(plan: Plan, region: int, trip: Any, room: float) -> bool:
    """Of room, for little more than a crumb. It is seldom worth pricing."""
    least, price = crumb(plan.sites[region], plan.vehicles[trip.vehicle])
    return bool(price > 0 and room < 2 * least and room < plan.bundles[trip.depot].worth)


@inner
def _offer_same_stop(plan: Plan, region: int, row: int, room: float) -> None:
    visit = plan.visits[row]
    trip = plan.trips[visit.trip]
    arrival, fixed = trip.start + trip.out_hours + visit.offset, trip.change_price / 2
    if plan.header[0].timed:
        start = _start_with(plan, trip)
        if start == np.inf:
            return
        fixed += (start - trip.start) * (trip.weight + trip.later_weight)
        arrival = max(visit.early, start + trip.out_hours + visit.offset) + visit.shift
    keep(plan, region, (trip.vehicle, visit.trip, row, trip.depot), room, fixed, arrival)


@inlined
def _offer_places(plan: Plan, region: int, row: int, room: float, before: int, only_other: int) -> None:
    """After `before` and each later visit, or after that and one other."""
    header, trip, site = plan.header[0], plan.trips[row], plan.sites[region]
    vehicle = plan.vehicles[trip.vehicle]
    km_from, km_to = plan.km[vehicle.profile, region], plan.km_to[vehicle.profile, region]
    pace, weight, first_arrival = vehicle.pace, site.waiting_price * room, trip.start + trip.out_hours
    least, best, best_arrival = to_beat(plan, trip.depot) - trip.change_price, -1, 0.0
    while True:
        after, origin, leaves = trip.first, trip.depot, trip.start
        if before != NONE:
            visit = plan.visits[before]
            after, origin = visit.after, visit.site
            leaves = first_arrival + visit.offset + plan.sites[origin].service
        target, leg_km, delayed = _leg_to(plan, trip, after)
        there, onward = km_to[origin], km_from[target]
        detour_km = np.float64(there) + onward - leg_km
        detour = detour_km * pace + site.service
        delay = span(header, trip.hours + detour) - trip.span if header.on_slot else detour
        arrival = leaves + there * pace
        cost = (vehicle.price + delayed) * detour + trip.later_weight * delay + weight * arrival
        cost += vehicle.km_price * detour_km
        if cost < least and onward < UNREACHABLE and uniform(plan.rng) >= BLINK_CHANCE:
            if trip.after != NONE:
                in_time = delay <= vehicle.slack
            else:
                in_time = arrival <= header.horizon if after == NONE else detour <= vehicle.slack
            if in_time:
                least, best, best_arrival = cost, before, arrival
        if after == NONE or (only_other != NONE and before == only_other):
            break
        before = after if only_other == NONE else only_other
    if best >= 0:
        fixed = least - weight * best_arrival + trip.change_price
        keep(plan, region, (trip.vehicle, row, best, trip.depot), room, fixed, best_arrival)


@inner
def _offer_in_hours(plan: Plan, region: int, row: int, room: float) -> None:
    """No other visit leaves its window. Where the trip waits, the price is an estimate."""
    trip, site = plan.trips[row], plan.sites[region]
    vehicle, start = plan.vehicles[trip.vehicle], _start_with(plan, trip)
    km_from, km_to = plan.km[vehicle.profile, region], plan.km_to[vehicle.profile, region]
    pace, weight = vehicle.pace, site.waiting_price * room
    least, best, best_arrival = to_beat(plan, trip.depot) - trip.change_price, -1, 0.0
    soonest_done = window_at(plan, vehicle, region, start).opens + site.service - TOLERANCE
    hours_now = max(trip.hours, trip.back - trip.latest)
    # `driven` is the work before leaving a place, and `leaves` the time of that.
    before, after, origin, driven, leaves = NONE, trip.first, trip.depot, 0.0, start
    while leaves <= site.deadline + TOLERANCE:
        visit = plan.visits[after]
        early, late, due = trip.back, trip.back_by, trip.hours
        if after != NONE:
            early, late, due = visit.early, visit.late, trip.out_hours + visit.offset
        if late >= soonest_done:
            target, leg_km, delayed = _leg_to(plan, trip, after)
            there, onward = km_to[origin], km_from[target]
            detour_km = np.float64(there) + onward - leg_km
            window = window_at(plan, vehicle, region, leaves + there * pace)
            arrival = max(window.opens, leaves + there * pace)
            goes_on = arrival + site.service + onward * pace
            if goes_on <= late + TOLERANCE:
                detour = detour_km * pace + site.service
                back = max(trip.back, goes_on + trip.hours - due)
                latest = min(trip.latest, window.closes - driven - there * pace, late - due - detour)
                hours = max(trip.hours + detour, back - latest)
                cost = vehicle.price * (hours - hours_now) + vehicle.km_price * detour_km
                cost += weight * (arrival + window.shift) + delayed * max(0.0, goes_on - early)
                cost += trip.later_weight * (back - trip.back) + (trip.weight - delayed) * (
                    start - trip.start
                )
                if cost < least and hours <= vehicle.longest_trip and uniform(plan.rng) >= BLINK_CHANCE:
                    least, best, best_arrival = cost, before, arrival + window.shift
        if after == NONE:
            break
        driven = due + plan.sites[visit.site].service
        leaves = max(early, start + due) + plan.sites[visit.site].service
        before, after, origin = after, visit.after, visit.site
    if best >= 0:
        fixed = least - weight * best_arrival + trip.change_price
        keep(plan, region, (trip.vehicle, row, best, trip.depot), room, fixed, best_arrival)


@inlined
def _start_with(plan: Plan, trip: Any) -> float:
    """Its start, if it is to wait for the stock on offer. Infinite if it cannot wait that long."""
    release = plan.bundles[trip.depot].release
    if release <= trip.release:
        return float(trip.start)
    start = max(trip.start, working_time(plan, plan.vehicles[trip.vehicle], release))
    return start if start <= trip.latest + TOLERANCE else np.inf


@inlined
def _leg_to(plan: Plan, trip: Any, row: int) -> tuple[int, float, float]:
    """The end and length of the leg to a visit or home, and the weight that is unloaded after it."""
    if row == NONE:
        return trip.end, trip.home_km, 0.0
    visit = plan.visits[row]
    return visit.site, visit.leg_km, trip.weight - visit.weight_before
