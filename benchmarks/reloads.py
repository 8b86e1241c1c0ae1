"""PyVRP on a whole relief scenario: needs in pieces, and vehicles that reload at their depot.

It cannot price waiting. So a cap on each shift spreads the work over the fleet, the order of trips is
put right afterwards by Smith's rule, and the plan is then checked and priced like one of ours.
Nor does it know stock. Where that could run out, each need is first given to the nearest depots that
stock allows, by a linear program, and each depot is then a problem of its own, with its share of the time.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from math import ceil, inf
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from planner.model.scenario import Scenario
from planner.planning.planner import Planner, finish, opening_situation
from planner.planning.problem import search_problem
from planner.planning.timetable import Timetable
from planner.search.options import SearchOptions
from planner.search.problem import ANY_VOLUME, ROUNDING, Ints, Problem, Route, line_numbers

PIECES_KG = (2000, 1000, 500)
TICKS_PER_HOUR = 600
# The shift, as a multiple of the mean that our own quick plan needs. The best result counts.
SHIFT_STRETCHES = (1.1, 1.4, 2.0, 4.0)


class Piece(NamedTuple):
    site: int
    units: Ints  # by item
    kg: int
    litres: int


def pyvrp_score(case: Scenario, seconds: float, seed: int, stretch: float) -> float:
    situation, planner = opening_situation(case, 0), Planner(case)
    ours = planner.plan(situation, SearchOptions(generations=5, threads=1)).schedule
    travel, checker = planner.travel(situation)
    timetable = Timetable(situation, travel)
    problem = search_problem(timetable)
    if problem.hours or not (problem.carries.all() and problem.serves.all()):
        raise ValueError(f"{case.name} has hours or limits of access, which this model leaves out")
    shift_hours = (
        stretch
        * (ours.totals.vehicle_hours + len(ours.trips) * problem.rules.turnaround)
        / len(case.vehicles)
    )
    parts = [(vehicles, list(_pieces(problem, vehicles, units))) for vehicles, units in _parts(problem)]
    seconds_each, routes = seconds / sum(len(pieces) for _, pieces in parts), []
    for vehicles, pieces in (part for part in parts if part[1]):
        found = _solve(problem, vehicles, pieces, shift_hours, seconds_each * len(pieces), seed)
        if found is None:
            return inf
        routes += found
    line = line_numbers(problem)
    routes.sort(key=lambda route: -_weight_per_hour(problem, line, route))
    return finish(timetable, routes, checker).schedule.totals.score


def _parts(problem: Problem) -> list[tuple[Ints, Ints]]:
    """Vehicles, with the units of each line that they are to deliver."""
    lines, homes = problem.lines, problem.fleet["home"]
    depots, stock = np.unique(homes), np.zeros((problem.depots, problem.items))
    np.add.at(stock, (problem.lots["depot"], problem.lots["item_row"]), problem.lots["units"])
    if (stock[depots] >= problem.by_item(lines, lines["units"])).all():
        return [(np.arange(len(homes)), lines["units"])]
    of_item = sparse.csr_array(lines["item_row"] == np.arange(problem.items)[:, None], dtype=float)
    shares = optimize.linprog(
        (problem.km[0][np.ix_(depots, lines["site"])] * lines["kg"]).ravel(),
        A_ub=sparse.block_diag([of_item] * len(depots)),
        b_ub=stock[depots].ravel(),
        A_eq=sparse.hstack([sparse.eye_array(len(lines))] * len(depots)),
        b_eq=lines["units"],
    )
    if not shares.success:
        raise ValueError("This model needs stock for all the need")
    units = np.rint(shares.x).astype(np.int64).reshape(len(depots), -1)  # a transport problem's are whole
    return [(np.flatnonzero(homes == depot), row) for depot, row in zip(depots, units, strict=True)]


def _pieces(problem: Problem, vehicles: Ints, units: Ints) -> Iterator[Piece]:
    """Each has its site's mix of goods. Bulky goods count as the weight whose room they take."""
    lines, fleet = problem.lines, problem.fleet[vehicles]
    kg_per_ml = (fleet["capacity_kg"] / fleet["capacity_ml"]).max()
    kg, ml = np.zeros((2, problem.items))
    kg[lines["item_row"]], ml[lines["item_row"]] = lines["kg"], lines["ml"]
    needs = np.zeros((len(problem.sites), problem.items), np.int64)
    needs[lines["site"], lines["item_row"]] = units
    for site, rest in enumerate(needs):
        loads = []
        for size in PIECES_KG:
            while (bulk := max(rest @ kg, rest @ ml * kg_per_ml)) >= size:
                if not (load := (rest * size / bulk + ROUNDING).astype(np.int64)).any():
                    break
                loads.append(load)
                rest = rest - load
        for load in filter(np.any, [*loads, rest]):
            yield Piece(site, load, ceil(load @ kg - ROUNDING), ceil(load @ ml / 1000 - ROUNDING))


def _solve(
    problem: Problem, vehicles: Ints, pieces: list[Piece], shift_hours: float, seconds: float, seed: int
) -> list[Route] | None:
    import pyvrp

    fleet, rules = problem.fleet[vehicles], problem.rules
    dimensions = 2 if (fleet["capacity_ml"] < ANY_VOLUME).any() else 1
    # Service counts as part of the way to a site, so that a site's pieces share one stop.
    service = problem.sites["service"] * (1 - np.eye(len(problem.sites)))
    speeds = sorted(set(zip(fleet["profile"].tolist(), fleet["pace"].tolist(), strict=True)))
    ticks = [
        np.rint(TICKS_PER_HOUR * (problem.km[profile] * pace + service)).astype(np.int64)
        for profile, pace in speeds
    ]
    hourly = fleet["price"] + fleet["km_price"] / fleet["pace"]
    types = [
        pyvrp.VehicleType(
            capacity=[int(vehicle["capacity_kg"]), int(vehicle["capacity_ml"]) // 1000][:dimensions],
            start_depot=int(vehicle["home"]),
            end_depot=int(vehicle["home"]),
            reload_depots=[int(vehicle["home"])],
            shift_duration=round(TICKS_PER_HOUR * shift_hours),
            max_overtime=round(TICKS_PER_HOUR * rules.horizon),
            unit_overtime_cost=round(hourly.max() / 50),
            unit_distance_cost=round(price / 100),
            profile=speeds.index((vehicle["profile"], vehicle["pace"])),
        )
        for vehicle, price in zip(fleet, hourly, strict=True)
    ]
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in problem.sites],
        [pyvrp.Client(piece.site, delivery=[piece.kg, piece.litres][:dimensions]) for piece in pieces],
        [
            pyvrp.Depot(depot, service_duration=round(TICKS_PER_HOUR * rules.turnaround))
            for depot in range(problem.depots)
        ],
        types,
        ticks,
        ticks,
    )
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed, collect_stats=False).best
    routes = []
    for tour in best.routes():
        vehicle, depot = int(vehicles[tour.vehicle_type()]), int(fleet["home"][tour.vehicle_type()])
        for _, calls in groupby((stop for stop in tour if stop.is_client()), key=lambda stop: stop.trip):
            loads: dict[int, Ints] = defaultdict(lambda: np.zeros(problem.items, np.int64))
            for call in calls:
                loads[pieces[call.idx].site] += pieces[call.idx].units
            stops = tuple(
                (site, tuple((item, units) for item, units in enumerate(load.tolist()) if units))
                for site, load in loads.items()
            )
            routes.append(Route(vehicle, depot, stops, depot))
    return routes if best.is_feasible() else None


def _weight_per_hour(problem: Problem, line: dict[tuple[int, int], int], route: Route) -> float:
    sites, vehicle = (
        [route.depot, *(site for site, _ in route.stops), route.depot],
        problem.fleet[route.vehicle],
    )
    km = problem.km[vehicle["profile"], sites[:-1], sites[1:]].sum()
    hours = km * vehicle["pace"] + problem.sites["service"][sites].sum() + problem.rules.turnaround
    weight = sum(
        problem.sites["waiting_price"][site] * problem.lines["worth"][line[site, item]] * units
        for site, load in route.stops
        for item, units in load
    )
    return float(weight / hours)
