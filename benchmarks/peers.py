"""The open routing engines, each on one thread with the best model of an instance that it can express.

None splits a load by itself, so on split delivery each demand is chopped into pieces that it may
serve apart. None can price arrival times but OR-Tools, through soft bounds on a distance dimension.
"""

import datetime
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from math import inf
from typing import Any

import numpy as np

from benchmarks.instances import Instance, Tour, value_of
from benchmarks.instances.instance import Timing, Truck

Piece = tuple[int, int]  # (site, amount)
Chopping = tuple[float, ...]

# Piece sizes as shares of the capacity. Finer pieces leave the engines too little time.
CHOPPINGS: dict[str, Chopping] = {"whole": (1,), "pieces": (0.4, 0.2, 0.1, 0.05)}
SCALE = 1000  # the engines count in whole numbers


def chop(instance: Instance, shares: Chopping) -> list[Piece]:
    capacity, pieces = max(truck.capacity for truck in instance.trucks), []
    for site, rest in enumerate(instance.demand):
        for size in (max(1, int(share * capacity)) for share in shares):
            count, rest = divmod(rest, size)
            pieces += [(site, size)] * count
        pieces += [(site, rest)] * (rest > 0)
    return pieces


def _scaled(instance: Instance, factor: float = 1) -> Any:
    return np.rint(instance.distance * SCALE * factor).astype(np.int64)


def _tour(truck: int, pieces: Iterable[Piece]) -> Tour:
    """A site's pieces are unloaded together, at its first call."""
    amounts: Counter[int] = Counter()
    for site, amount in pieces:
        amounts[site] += amount
    return Tour(truck, list(amounts.items()))


def _ticks(time: float) -> int:
    return round(SCALE * time)


def _window(instance: Instance, site: int) -> dict[str, int]:
    timing = instance.timing
    return {"tw_early": _ticks(timing.opens[site]), "tw_late": _ticks(timing.closes[site])} if timing else {}


def solve_pyvrp(instance: Instance, pieces: list[Piece], seconds: float, seed: int) -> Iterator[Tour]:
    """A kind of truck that is barred from some sites has no room in a dimension that only those take up."""
    import pyvrp

    kinds, distance, timing = Counter(instance.trucks), _scaled(instance), instance.timing
    bars = list(dict.fromkeys(truck.barred for truck in kinds if truck.barred))

    def client(site: int, amount: int) -> pyvrp.Client:
        times: dict[str, Any] = _window(instance, site)
        if timing:
            times["service_duration"] = _ticks(timing.service[site])
            times["release_time"] = _ticks(timing.release[site])
        return pyvrp.Client(
            site, [SCALE * amount, *(SCALE * amount * (site in bar) for bar in bars)], **times
        )

    def vehicle_type(truck: Truck, count: int) -> pyvrp.VehicleType:
        room = SCALE * truck.capacity
        limits: dict[str, Any] = _window(instance, truck.depot)
        if timing and timing.longest_tour < inf:
            limits["shift_duration"] = _ticks(timing.longest_tour)
        return pyvrp.VehicleType(
            count,
            [room, *(room * (bar != truck.barred) for bar in bars)],
            truck.depot,
            truck.depot,
            unit_distance_cost=round(10 * truck.cost_per_km),
            reload_depots=[truck.depot] * instance.reloads,
            **limits,
        )

    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in instance.demand],
        clients=[client(*piece) for piece in pieces],
        depots=[pyvrp.Depot(site) for site in range(instance.depots)],
        vehicle_types=[vehicle_type(*kind) for kind in kinds.items()],
        distance_matrices=[distance],
        duration_matrices=[distance if timing else np.zeros_like(distance)],
    )
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed, collect_stats=False).best
    idle = [[number for number, truck in enumerate(instance.trucks) if truck == kind] for kind in kinds]
    for route in best.routes():
        truck = idle[route.vehicle_type()].pop()
        for _, stops in groupby((stop for stop in route if stop.is_client()), key=lambda stop: stop.trip):
            yield _tour(truck, (pieces[stop.idx] for stop in stops))


def _shift(instance: Instance, timing: Timing, number: int) -> tuple[float, float]:
    """VROOM cannot limit a tour's length with its waiting, so trucks of a kind work staggered shifts."""
    truck = instance.trucks[number]
    opens, closes = timing.opens[truck.depot], timing.closes[truck.depot]
    if timing.longest_tour >= closes - opens:
        return opens, closes
    # Over the part of the day in which there is work.
    away = {site: instance.distance.item(truck.depot, site) for site in instance.customers}
    first = max(opens, min(timing.opens[site] - way for site, way in away.items()))
    last = min(closes, max(timing.closes[site] + timing.service[site] + way for site, way in away.items()))
    share = (instance.trucks[:number].count(truck) + 0.5) / instance.trucks.count(truck)
    begins = round(first + share * max(0, last - first - timing.longest_tour))
    return begins, min(closes, begins + timing.longest_tour)


def solve_vroom(instance: Instance, pieces: list[Piece], seconds: float, seed: int) -> Iterator[Tour]:
    """VROOM takes no seed. Where trucks reload, each piece is a shipment from the depot."""
    import vroom

    problem, timing = vroom.Input(), instance.timing
    barred_somewhere = frozenset[int]().union(*(truck.barred for truck in instance.trucks))

    def window(opens: float, closes: float) -> Any:
        return vroom.TimeWindow(_ticks(opens), _ticks(closes))

    for rate in {truck.cost_per_km for truck in instance.trucks}:
        problem.set_durations_matrix(f"at {rate}", _scaled(instance, rate).tolist())
    for number, truck in enumerate(instance.trucks):
        problem.add_vehicle(
            vroom.Vehicle(
                number,
                start=truck.depot,
                end=truck.depot,
                capacity=[truck.capacity],
                profile=f"at {truck.cost_per_km}",
                skills=set(barred_somewhere - truck.barred),
                time_window=window(*_shift(instance, timing, number)) if timing else None,
            )
        )
    for number, (site, amount) in enumerate(pieces):
        stop: dict[str, Any] = {"id": number, "location": site}
        if timing:
            stop["default_service"] = _ticks(timing.service[site])
            stop["time_windows"] = [window(timing.opens[site], timing.closes[site])]
        if timing and instance.reloads:
            pickup = vroom.ShipmentStep(
                number, 0, time_windows=[window(timing.release[site], timing.closes[0])]
            )
            problem.add_job(vroom.Shipment(pickup, vroom.ShipmentStep(**stop), vroom.Amount([amount])))
        else:
            problem.add_job(vroom.Job(**stop, delivery=[amount], skills={site} & barred_somewhere))
    steps = problem.solve(
        exploration_level=5, nb_threads=1, timeout=datetime.timedelta(seconds=seconds)
    ).routes
    steps["trip"] = (steps["type"] == "pickup").cumsum()
    for (number, _), jobs in steps[steps["type"].isin(["job", "delivery"])].groupby(["vehicle_id", "trip"]):
        yield _tour(int(number), (pieces[job] for job in jobs["id"]))


def solve_ortools(instance: Instance, pieces: list[Piece], seconds: float, seed: int) -> Iterator[Tour]:
    """The routing solver takes no seed."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    nodes = [(depot, 0) for depot in range(instance.depots)] + pieces
    sites, homes = [site for site, _ in nodes], [truck.depot for truck in instance.trucks]
    manager = pywrapcp.RoutingIndexManager(len(nodes), len(homes), homes, homes)
    model = pywrapcp.RoutingModel(manager)
    matrices = {
        rate: model.RegisterTransitMatrix(_scaled(instance, rate)[np.ix_(sites, sites)].tolist())
        for rate in {1, *(truck.cost_per_km for truck in instance.trucks)}
    }
    for number, truck in enumerate(instance.trucks):
        model.SetArcCostEvaluatorOfVehicle(matrices[truck.cost_per_km], number)
    loads = model.RegisterUnaryTransitVector([amount for _, amount in nodes])
    model.AddDimensionWithVehicleCapacity(
        loads, 0, [truck.capacity for truck in instance.trucks], True, "load"
    )
    if instance.counts_arrivals:
        model.AddDimension(matrices[1], 0, 10**12, True, "arrival")
        for node in range(instance.depots, len(nodes)):
            model.GetDimensionOrDie("arrival").SetCumulVarSoftUpperBound(manager.NodeToIndex(node), 0, 1)
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(round(1000 * seconds))
    found = model.SolveWithParameters(parameters)
    for number in range(len(homes) if found else 0):
        index, route = found.Value(model.NextVar(model.Start(number))), []
        while not model.IsEnd(index):
            route.append(nodes[manager.IndexToNode(index)])
            index = found.Value(model.NextVar(index))
        if route:
            yield _tour(number, route)


PEERS: dict[str, Callable[[Instance, list[Piece], float, int], Iterator[Tour]]] = {
    "PyVRP": solve_pyvrp,
    "VROOM": solve_vroom,
    "OR-Tools": solve_ortools,
}


def peer_value(peer: str, chopping: str, instance: Instance, seconds: float, seed: int) -> float:
    """Infinite if its answer breaks a rule or leaves a customer out."""
    tours = list(PEERS[peer](instance, chop(instance, CHOPPINGS[chopping]), seconds, seed))
    try:
        return value_of(instance, tours)
    except ValueError:
        return inf
