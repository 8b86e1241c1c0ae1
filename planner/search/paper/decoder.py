"""From an order of regions to trips."""

from typing import NamedTuple

import numpy as np

from planner.jit import kernel
from planner.roads.floyd_warshall import UNREACHABLE
from planner.search.problem import GRACE_HOURS, Floats, Ints, Problem, next_departure

FULL_ENOUGH = 0.9
NONE = -1


class Remaining(NamedTuple):
    """What is left as the decoder goes, and the stops that it has made."""

    need_kg: Ints
    stock_kg: Ints
    departure: Floats
    stops: list[tuple[int, int, int, int]]  # (trip, vehicle, site, kg)


@kernel
def decode(problem: Problem, order: Ints) -> tuple[float, list[tuple[int, int, int, int]]]:
    """Serve each region in turn until its need is met. Returns the score and the stops."""
    departure = np.empty(len(problem.ready))
    for vehicle in range(len(departure)):
        departure[vehicle] = next_departure(problem, problem.ready[vehicle])
    no_stops = [(0, 0, 0, 0) for _ in range(0)]  # tells Numba the list's type
    remaining = Remaining(problem.need_kg.copy(), problem.stock_kg.copy(), departure, no_stops)
    score = 0.0
    for region in order:
        while remaining.need_kg[region] > 0:
            vehicle = _choose_vehicle(problem, remaining, region)
            if vehicle == NONE:
                break
            score += _drive(problem, remaining, vehicle, region)
    for region in order:
        score += problem.unmet_price[region] * remaining.need_kg[region]
    return score, remaining.stops


@kernel
def _choose_vehicle(problem: Problem, remaining: Remaining, region: int) -> int:
    """The earliest slot, then the nearest depot, then the best fit, then the first to be free."""
    best, best_rank = NONE, (np.inf, 0.0, 0, 0.0, 0.0)
    need = remaining.need_kg[region]
    for vehicle in range(len(problem.depot)):
        departure, depot = remaining.departure[vehicle], problem.depot[vehicle]
        slot = np.floor((departure + GRACE_HOURS - problem.slot_start) / problem.slot)
        if slot > best_rank[0] or remaining.stock_kg[depot] == 0:
            continue
        arrival = (
            departure + problem.km[problem.profile[vehicle], depot, region] * problem.hours_per_km[vehicle]
        )
        if arrival > problem.horizon or problem.km[0, region, depot] >= UNREACHABLE:
            continue
        spare = float(problem.capacity_kg[vehicle] - need)
        misfit = spare if spare >= 0 else UNREACHABLE - spare
        rank = (slot, np.float64(problem.km[0, depot, region]), depot, misfit, departure)
        if rank < best_rank:
            best, best_rank = vehicle, rank
    return best


@kernel
def _drive(problem: Problem, remaining: Remaining, vehicle: int, region: int) -> float:
    """Make one trip that starts at this region, and price it."""
    depot, capacity = problem.depot[vehicle], problem.capacity_kg[vehicle]
    km, pace = problem.km[problem.profile[vehicle]], problem.hours_per_km[vehicle]
    trip, departure = len(remaining.stops), remaining.departure[vehicle]
    site, clock, load, price = depot, departure, 0, 0.0
    while region != NONE and clock + km[site, region] * pace <= problem.horizon:
        kg = min(remaining.need_kg[region], remaining.stock_kg[depot], capacity - load)
        remaining.need_kg[region] -= kg
        remaining.stock_kg[depot] -= kg
        remaining.stops.append((trip, vehicle, region, kg))
        clock += km[site, region] * pace
        price += problem.waiting_price[region] * kg * clock
        site, clock, load = region, clock + problem.service, load + kg
        has_room = load < FULL_ENOUGH * capacity and remaining.stock_kg[depot] > 0
        region = _nearest_in_need(problem, remaining, site, depot) if has_room else NONE
    clock += km[site, depot] * pace
    remaining.departure[vehicle] = next_departure(problem, clock + problem.turnaround)
    return float(price + problem.hourly_price[vehicle] * (clock - departure))


@kernel
def _nearest_in_need(problem: Problem, remaining: Remaining, site: int, depot: int) -> int:
    km = problem.km[0]
    nearest, least = NONE, UNREACHABLE
    for region in range(len(problem.stock_kg), len(km)):
        if km[site, region] < least and remaining.need_kg[region] > 0 and km[region, depot] < UNREACHABLE:
            nearest, least = region, km[site, region]
    return nearest
