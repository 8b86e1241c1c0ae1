"""Where some of a region's need could go, and at what price. Each place is priced in constant time."""

from typing import Any

import numpy as np

from planner.jit import inlined, inner
from planner.roads.floyd_warshall import UNREACHABLE
from planner.search.chance import below, uniform
from planner.search.memetic.plan import NONE, Neighbourhood, Plan
from planner.search.memetic.timing import may_begin_at, span, transfer

NEAR_REGIONS = 24
FAR_TRIPS = 8
NEAR_DEPOTS = 3
VEHICLES_OF_NEAREST_DEPOT = 6  # and half as many of each next one
BLINK_CHANCE = 0.01  # of overlooking a place, which varies the outcome


@inner
def gather_near(plan: Plan, nearby: Neighbourhood, region: int, new_trip_share: float) -> None:
    """From the trips that pass nearby, the vehicles just changed or based nearby, and a few of the rest."""
    header = plan.header[0]
    _begin(header)
    for index in range(min(NEAR_REGIONS, nearby.neighbours.shape[1])):
        row = plan.sites[nearby.neighbours[region, index]].first_visit
        while row != NONE:
            _offer_trip(plan, region, plan.visits[row].trip, index == 0, row)
            row = plan.visits[row].next_at_site
    # A far trip may still pass the region on its way out or home.
    row = below(plan.rng, header.trip_rows)
    for _ in range(min(FAR_TRIPS, header.trip_rows)):
        row = row + 1 if row < header.trip_rows else 1
        _offer_trip(plan, region, row, False, NONE)
    for index in range(header.changed):
        _offer_vehicle(plan, nearby, region, plan.changed[index], new_trip_share)
    wanted = VEHICLES_OF_NEAREST_DEPOT
    for rank in range(nearby.depots.shape[1]):
        depot = nearby.depots[region, rank]
        first, count = nearby.fleet_from[depot], nearby.fleet_from[depot + 1] - nearby.fleet_from[depot]
        if count and (header.anywhere or plan.sites[depot].stock_kg > 0):
            index = below(plan.rng, count)
            for _ in range(min(wanted, count)):
                index = index + 1 if index + 1 < count else 0
                _offer_vehicle(plan, nearby, region, nearby.fleet[first + index], new_trip_share)
            wanted //= 2
            if wanted == 0:
                break
    _offer_vehicle(plan, nearby, region, nearby.fleet[below(plan.rng, len(nearby.fleet))], new_trip_share)


@inner
def gather_all(plan: Plan, nearby: Neighbourhood, region: int) -> None:
    _begin(plan.header[0])
    row = plan.sites[region].first_visit
    while row != NONE:
        _offer_trip(plan, region, plan.visits[row].trip, True, row)
        row = plan.visits[row].next_at_site
    for row in range(1, plan.header[0].trip_rows + 1):
        _offer_trip(plan, region, row, False, plan.trips[row].first)
    for index in range(len(nearby.fleet)):
        _offer_vehicle(plan, nearby, region, nearby.fleet[index], 1.0)


@inlined
def price(offer: Any, kg: int) -> float:
    return float(offer.fixed + offer.per_kg * kg)


@inlined
def _begin(header: Any) -> None:
    header.scan += 1
    header.offers, header.whole_offer = 0, np.inf


@inlined
def _offer_trip(plan: Plan, region: int, row: int, stops_there: bool, near_visit: int) -> None:
    """The best place in a trip. Without a visit near the region, only its two ends are tried."""
    header, trip = plan.header[0], plan.trips[row]
    if trip.seen == header.scan or trip.stops == 0:
        return
    trip.seen = header.scan
    vehicle, site = plan.vehicles[trip.vehicle], plan.sites[region]
    room = min(vehicle.capacity - trip.kg, plan.sites[trip.depot].stock_kg, site.missing_kg)
    if room <= 0:
        return
    first_arrival = trip.start + trip.out_hours
    if stops_there:
        per_kg = site.waiting_price * (first_arrival + plan.visits[near_visit].offset)
        _keep(plan, region, (trip.vehicle, row, near_visit, trip.depot), room, 0.0, per_kg)
        return
    km, pace, weight = plan.km[vehicle.profile], vehicle.pace, site.waiting_price * room
    least, best, best_arrival = header.whole_offer, -1, 0.0
    before, after, origin, leaves = NONE, trip.first, trip.depot, trip.start
    while True:
        if after == NONE:
            target, leg_km, delayed = trip.end, trip.home_km, 0.0
        else:
            visit = plan.visits[after]
            target, leg_km, delayed = visit.site, visit.leg_km, trip.weight - visit.weight_before
        there, onward = km[origin, region], km[region, target]
        detour = (np.float64(there) + onward - leg_km) * pace + header.service
        delay = span(header, trip.hours + detour) - trip.span if header.on_slot else detour
        arrival = leaves + there * pace
        cost = (vehicle.price + delayed) * detour + trip.later_weight * delay + weight * arrival
        if cost < least and onward < UNREACHABLE and uniform(plan.rng) >= BLINK_CHANCE:
            if trip.after != NONE:
                in_time = delay <= vehicle.slack
            else:
                in_time = arrival <= header.horizon if after == NONE else detour <= vehicle.slack
            if in_time:
                least, best, best_arrival = cost, before, arrival
        if after == NONE:
            break
        before = trip.last if near_visit == NONE else after
        visit = plan.visits[before]
        after, origin, leaves = visit.after, visit.site, first_arrival + visit.offset + header.service
    if best >= 0:
        fixed, per_kg = least - weight * best_arrival, site.waiting_price * best_arrival
        _keep(plan, region, (trip.vehicle, row, best, trip.depot), room, fixed, per_kg)


@inlined
def _offer_vehicle(plan: Plan, nearby: Neighbourhood, region: int, number: int, share: float) -> None:
    header, vehicle = plan.header[0], plan.vehicles[number]
    if vehicle.seen == header.scan:
        return
    vehicle.seen = header.scan
    if header.anywhere:
        _offer_from_any_depot(plan, nearby, region, number, share)
        return
    km, site, depot = plan.km[vehicle.profile], plan.sites[region], vehicle.home
    room = min(vehicle.capacity, plan.sites[depot].stock_kg, site.missing_kg)
    out, home_km = km[depot, region] * vehicle.pace, km[region, depot]
    hours = out + header.service + home_km * vehicle.pace
    paid = share + (1 - share) * room / vehicle.capacity
    if room <= 0 or home_km >= UNREACHABLE or paid * vehicle.price * hours >= header.whole_offer:
        return
    length, weight = span(header, hours), site.waiting_price * room
    # Smith's rule: a trip goes before those that have less weight for each hour they take.
    before, delayed = vehicle.last, 0.0
    start = vehicle.ready if before == NONE else plan.trips[before].start + plan.trips[before].span
    fits_last = start + out <= header.horizon
    while before != NONE and length <= vehicle.slack:
        trip = plan.trips[before]
        if trip.weight * length * paid >= weight * trip.span and (fits_last or before != vehicle.last):
            break
        before, start, delayed = trip.before, trip.start, delayed + trip.weight
    if fits_last or before != vehicle.last:
        fixed = paid * (vehicle.price * hours + delayed * length)
        _keep(plan, region, (number, NONE, before, depot), room, fixed, site.waiting_price * (start + out))


@inner
def _offer_from_any_depot(plan: Plan, nearby: Neighbourhood, region: int, number: int, share: float) -> None:
    """Try each place among the vehicle's trips, loading where it then stands or near the region."""
    header, vehicle, site = plan.header[0], plan.vehicles[number], plan.sites[region]
    km, pace = plan.km[vehicle.profile], vehicle.pace
    least, best = np.inf, (NONE, NONE, 0, 0.0, 0.0)
    before, after = NONE, vehicle.first
    while True:
        earlier, later = plan.trips[before], plan.trips[after]
        end, tried = site.nearest_depot if after == NONE else later.depot, 0
        for rank in range(-1, nearby.depots.shape[1]):
            depot = (
                nearby.depots[region, rank] if rank >= 0 else vehicle.home if before == NONE else earlier.end
            )
            room = min(vehicle.capacity, plan.sites[depot].stock_kg, site.missing_kg)
            if room <= 0 or (before == NONE and not may_begin_at(plan, vehicle, depot)):
                continue
            if before == NONE:
                start, fixed = transfer(plan, vehicle, depot)
                fixed -= vehicle.transfer_cost
            else:
                longer = (km[plan.visits[earlier.last].site, depot] - earlier.home_km) * pace
                start, fixed = earlier.start + span(header, earlier.hours + longer), vehicle.price * longer
            arrival = start + km[depot, region] * pace
            hours = arrival - start + header.service + km[region, end] * pace
            fixed += vehicle.price * hours
            in_time = arrival <= header.horizon
            if after != NONE:
                delay = start + span(header, hours) - later.start
                fixed += delay * (later.weight + later.later_weight)
                in_time = delay <= vehicle.slack
            fixed *= share + (1 - share) * room / vehicle.capacity
            per_kg = site.waiting_price * arrival
            if in_time and fixed / room + per_kg < least:
                least, best = fixed / room + per_kg, (before, depot, room, fixed, per_kg)
            tried += 1
            if tried > NEAR_DEPOTS:
                break
        if after == NONE:
            break
        before, after = after, later.after
    if least < np.inf:
        _keep(plan, region, (number, NONE, best[0], best[1]), best[2], best[3], best[4])


@inlined
def _keep(
    plan: Plan, region: int, place: tuple[int, int, int, int], room: int, fixed: float, per_kg: float
) -> None:
    """Keep an offer, unless another takes the whole need for less. A full table drops its dearest."""
    header, cost = plan.header[0], fixed + per_kg * room
    if cost >= header.whole_offer:
        return
    index = header.offers
    if index == len(plan.offers):
        dearest = -np.inf
        for other in range(len(plan.offers)):
            rate = plan.offers[other].fixed / plan.offers[other].room + plan.offers[other].per_kg
            if rate > dearest:
                index, dearest = other, rate
        if cost / room >= dearest:
            return
    else:
        header.offers += 1
    if room == plan.sites[region].missing_kg:
        header.whole_offer = cost
    offer = plan.offers[index]
    offer.vehicle, offer.trip, offer.before, offer.depot = place
    offer.room, offer.fixed, offer.per_kg = room, fixed, per_kg
