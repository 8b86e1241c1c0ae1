"""Between genomes and the routes that solvers are given and give back."""

from collections.abc import Sequence

import numpy as np

from planner.search.memetic.genome import COLUMNS, DEPOT, END, KG, SITE, TRIP, VEHICLE, Genome
from planner.search.memetic.geography import Geography
from planner.search.problem import Problem, Route


def genome_of(routes: Sequence[Route]) -> Genome:
    genes = [
        (r.vehicle, trip, r.depot, site, kg, r.end_depot)
        for trip, r in enumerate(routes)
        for site, kg in r.stops
    ]
    return np.array(genes, np.int64).reshape(-1, COLUMNS)


def routes_of(genome: Genome, problem: Problem, geography: Geography) -> list[Route]:
    routes, stands_at = [], problem.depot.tolist()
    for trip in np.split(genome, np.unique(genome[:, TRIP]))[1:]:
        vehicle, depot, end = trip[0, [VEHICLE, DEPOT, END]].tolist()
        if depot != stands_at[vehicle]:
            via = int(geography.transfer_via[problem.profile[vehicle], stands_at[vehicle], depot])
            routes.append(Route(vehicle, stands_at[vehicle], ((via, 0),), depot))
        stands_at[vehicle] = end
        routes.append(Route(vehicle, depot, tuple(map(tuple, trip[:, [SITE, KG]].tolist())), end))
    return routes
