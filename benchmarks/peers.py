"""The open routing engines, each on one thread with the best model of an instance that it can express.

None splits a load by itself, so on split delivery each demand is chopped into pieces that it may
serve apart. None can price arrival times but OR-Tools, through soft bounds on a distance dimension.
"""

import datetime
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from benchmarks.instances import Instance, Tour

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


def _scaled(instance: Instance, factor: float = 1) -> np.ndarray:
    return np.rint(instance.distance * SCALE * factor).astype(np.int64)


def _tour(truck: int, pieces: Iterable[Piece]) -> Tour:
    """A site's pieces are unloaded together, at its first call."""
    amounts: Counter[int] = Counter()
    for site, amount in pieces:
        amounts[site] += amount
    return Tour(truck, list(amounts.items()))


def solve_pyvrp(instance: Instance, pieces: list[Piece], seconds: float, seed: int) -> Iterator[Tour]:
    import pyvrp

    kinds = Counter(instance.trucks)
    distance = _scaled(instance)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in instance.demand],
        clients=[pyvrp.Client(site, delivery=[SCALE * amount]) for site, amount in pieces],
        depots=[pyvrp.Depot(site) for site in range(instance.depots)],
        vehicle_types=[
            pyvrp.VehicleType(
                count, [SCALE * t.capacity], t.depot, t.depot, unit_distance_cost=round(10 * t.cost_per_km)
            )
            for t, count in kinds.items()
        ],
        distance_matrices=[distance],
        duration_matrices=[np.zeros_like(distance)],
    )
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed, collect_stats=False).best
    idle = [[number for number, truck in enumerate(instance.trucks) if truck == kind] for kind in kinds]
    for route in best.routes():
        yield _tour(
            idle[route.vehicle_type()].pop(), (pieces[stop.idx] for stop in route if stop.is_client())
        )


def solve_vroom(instance: Instance, pieces: list[Piece], seconds: float, seed: int) -> Iterator[Tour]:
    """VROOM takes no seed."""
    import vroom

    problem = vroom.Input()
    for rate in {truck.cost_per_km for truck in instance.trucks}:
        problem.set_durations_matrix(f"at {rate}", _scaled(instance, rate).tolist())
    for number, truck in enumerate(instance.trucks):
        profile = f"at {truck.cost_per_km}"
        problem.add_vehicle(
            vroom.Vehicle(
                number, start=truck.depot, end=truck.depot, capacity=[truck.capacity], profile=profile
            )
        )
    problem.add_job(
        [vroom.Job(number, location=site, delivery=[amount]) for number, (site, amount) in enumerate(pieces)]
    )
    steps = problem.solve(
        exploration_level=5, nb_threads=1, timeout=datetime.timedelta(seconds=seconds)
    ).routes
    for truck, jobs in steps[steps["type"] == "job"].groupby("vehicle_id"):
        yield _tour(int(truck), (pieces[number] for number in jobs["id"]))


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
