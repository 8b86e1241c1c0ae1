"""PyVRP on a whole relief scenario: demands in pieces, and vehicles that reload at their depot.

It cannot price waiting. So a cap on each shift spreads the work over the fleet, the order of trips is
put right afterwards by Smith's rule, and the plan is then checked and priced like one of ours.
"""

from collections import Counter
from itertools import groupby
from math import inf

import numpy as np

from planner.model.scenario import Scenario
from planner.planning.planner import Planner, finish, opening_situation
from planner.planning.problem import search_problem
from planner.planning.timetable import Timetable
from planner.search.options import SearchOptions
from planner.search.problem import Problem, Route

PIECES_KG = (2000, 1000, 500)
TICKS_PER_HOUR = 600
# The shift, as a multiple of the mean that our own quick plan needs. The best result counts.
SHIFT_STRETCHES = (1.1, 1.4, 2.0, 4.0)


def pyvrp_score(case: Scenario, seconds: float, seed: int, stretch: float) -> float:
    situation, planner = opening_situation(case, 0), Planner(case)
    ours = planner.plan(situation, SearchOptions(generations=5, threads=1)).schedule
    travel, checker = planner.travel(situation)
    timetable = Timetable(situation, travel)
    problem = search_problem(timetable)
    shift_hours = (
        stretch * (ours.totals.vehicle_hours + len(ours.trips) * problem.turnaround) / len(case.vehicles)
    )
    routes = _solve(problem, shift_hours, seconds, seed)
    if routes is None:
        return inf
    return finish(
        timetable, sorted(routes, key=lambda route: -_weight_per_hour(problem, route)), checker
    ).schedule.totals.score


def _solve(problem: Problem, shift_hours: float, seconds: float, seed: int) -> list[Route] | None:
    import pyvrp

    pieces, depots = [], len(problem.stock_kg)
    for site, rest in enumerate(problem.need_kg.tolist()):
        for size in PIECES_KG:
            count, rest = divmod(rest, size)
            pieces += [(site, size)] * count
        pieces += [(site, rest)] * (rest > 0)
    # Service counts as part of the way to a site, so that a site's pieces share one stop.
    service = (
        problem.service * (np.arange(len(problem.need_kg)) >= depots) * (1 - np.eye(len(problem.need_kg)))
    )
    speeds = sorted(set(zip(problem.profile.tolist(), problem.hours_per_km.tolist(), strict=True)))
    ticks = [
        np.rint(TICKS_PER_HOUR * (problem.km[profile] * pace + service)).astype(np.int64)
        for profile, pace in speeds
    ]
    fleet = [
        pyvrp.VehicleType(
            capacity=[int(problem.capacity_kg[n])],
            start_depot=int(depot),
            end_depot=int(depot),
            reload_depots=[int(depot)],
            shift_duration=round(TICKS_PER_HOUR * shift_hours),
            max_overtime=round(TICKS_PER_HOUR * problem.horizon),
            unit_overtime_cost=round(problem.hourly_price.max() / 50),
            unit_distance_cost=round(problem.hourly_price[n] / 100),
            profile=speeds.index((problem.profile[n], problem.hours_per_km[n])),
        )
        for n, depot in enumerate(problem.depot)
    ]
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in problem.need_kg],
        [pyvrp.Client(site, delivery=[kg]) for site, kg in pieces],
        [
            pyvrp.Depot(depot, service_duration=round(TICKS_PER_HOUR * problem.turnaround))
            for depot in range(depots)
        ],
        fleet,
        ticks,
        ticks,
    )
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed, collect_stats=False).best
    routes = []
    for tour in best.routes():
        depot = int(problem.depot[tour.vehicle_type()])
        for _, stops in groupby((stop for stop in tour if stop.is_client()), key=lambda stop: stop.trip):
            loads: Counter[int] = Counter()
            for stop in stops:
                loads[pieces[stop.idx][0]] += pieces[stop.idx][1]
            routes.append(Route(tour.vehicle_type(), depot, tuple(loads.items()), depot))
    return routes if best.is_feasible() else None


def _weight_per_hour(problem: Problem, route: Route) -> float:
    sites = [route.depot, *(site for site, _ in route.stops), route.depot]
    km = problem.km[problem.profile[route.vehicle], sites[:-1], sites[1:]].sum()
    hours = km * problem.hours_per_km[route.vehicle] + len(route.stops) * problem.service + problem.turnaround
    return sum(problem.waiting_price[site] * kg for site, kg in route.stops) / hours
