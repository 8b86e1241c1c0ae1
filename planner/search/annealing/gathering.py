"""Which trips and vehicles are asked for an offer."""

import numpy as np

from planner.jit import inlined, inner
from planner.search.annealing.insertions import offer_trip
from planner.search.annealing.loading import room_for
from planner.search.annealing.new_trips import offer_vehicle
from planner.search.annealing.plan import NONE, SCRATCH, Neighbourhood, Plan
from planner.search.chance import below

NEAR_REGIONS, NEAR_VISITS = 24, 28
FAR_TRIPS = 6
VEHICLES_OF_NEAREST_DEPOT = 6  # and half as many of each next one


@inner
def gather_near(plan: Plan, nearby: Neighbourhood, region: int, new_trip_share: float) -> None:
    """From the trips that pass nearby, the vehicles just changed or based nearby, and a few of the rest."""
    header = plan.header[0]
    _begin(plan)
    visits = 0
    for index in range(min(NEAR_REGIONS, nearby.neighbours.shape[1])):
        if visits >= NEAR_VISITS and 2 * index >= NEAR_REGIONS:
            break
        row = plan.sites[nearby.neighbours[region, index]].first_visit
        while row != NONE:
            offer_trip(plan, region, plan.visits[row].trip, row, False)
            row, visits = plan.visits[row].next_at_site, visits + 1
    # A far trip may still pass the region on its way out or home.
    row = SCRATCH + below(plan.rng, header.trip_rows - SCRATCH)
    for _ in range(min(FAR_TRIPS, header.trip_rows - SCRATCH)):
        row = row + 1 if row < header.trip_rows else SCRATCH + 1
        offer_trip(plan, region, row, NONE, False)
    for index in range(header.changed):
        offer_vehicle(plan, nearby, region, plan.changed[index], new_trip_share)
    wanted = VEHICLES_OF_NEAREST_DEPOT
    for rank in range(nearby.depots.shape[1]):
        depot = nearby.depots[region, rank]
        first, count = nearby.fleet_from[depot], nearby.fleet_from[depot + 1] - nearby.fleet_from[depot]
        if count == 0:
            continue
        index = below(plan.rng, count)
        if header.anywhere or _has_any(plan, region, depot, nearby.fleet[first + index]):
            for _ in range(min(wanted, count)):
                offer_vehicle(plan, nearby, region, nearby.fleet[first + index], new_trip_share)
                index = index + 1 if index + 1 < count else 0
            wanted //= 2
            if wanted == 0:
                break
    offer_vehicle(plan, nearby, region, nearby.fleet[below(plan.rng, len(nearby.fleet))], new_trip_share)


@inner
def gather_all(plan: Plan, nearby: Neighbourhood, region: int) -> None:
    _begin(plan)
    row = plan.sites[region].first_visit
    while row != NONE:
        offer_trip(plan, region, plan.visits[row].trip, row, True)
        row = plan.visits[row].next_at_site
    for row in range(SCRATCH + 1, plan.header[0].trip_rows + 1):
        offer_trip(plan, region, row, NONE, True)
    for index in range(len(nearby.fleet)):
        offer_vehicle(plan, nearby, region, nearby.fleet[index], 1.0)


@inlined
def _begin(plan: Plan) -> None:
    header = plan.header[0]
    header.scan += 1
    header.offers, header.whole_offer = 0, np.inf


@inlined
def _has_any(plan: Plan, region: int, depot: int, number: int) -> bool:
    vehicle = plan.vehicles[number]
    room_for(plan, region, depot, vehicle, vehicle.capacity_kg, vehicle.capacity_ml)
    return bool(plan.bundles[depot].worth > 0)
