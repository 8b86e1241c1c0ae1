"""Between genomes and the routes that solvers are given and give back."""

from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter

import numpy as np

from planner.search.annealing.genome import (
    COLUMNS,
    DEPART,
    DEPOT,
    END,
    LINE,
    SITE,
    TICKS_PER_HOUR,
    TRIP,
    UNITS,
    VEHICLE,
    Genome,
)
from planner.search.annealing.geography import Geography
from planner.search.problem import Problem, Route, line_numbers


def genome_of(routes: Sequence[Route], problem: Problem) -> Genome:
    """Without the drops that nobody needs any more."""
    line_of = line_numbers(problem) if routes else {}
    genes = [
        (r.vehicle, trip, r.depot, site, line_of[site, item], units, r.end_depot, _ticks(r), _ticks(r))
        for trip, r in enumerate(routes)
        for site, load in r.stops
        for item, units in load
        if (site, item) in line_of
    ]
    return np.array(genes, np.int64).reshape(-1, COLUMNS)


def routes_of(genome: Genome, problem: Problem, geography: Geography) -> list[Route]:
    routes, stands_at, items = [], problem.fleet["home"].tolist(), problem.lines["item_row"].tolist()
    for _, rows in groupby(genome.tolist(), itemgetter(TRIP)):
        genes = list(rows)
        vehicle, depot, end, depart = itemgetter(VEHICLE, DEPOT, END, DEPART)(genes[0])
        if depot != stands_at[vehicle]:
            via = int(geography.transfer_via[problem.fleet["profile"][vehicle], stands_at[vehicle], depot])
            routes.append(Route(vehicle, stands_at[vehicle], ((via, ()),), depot))
        stands_at[vehicle] = end
        stops = tuple(
            (site, tuple((items[gene[LINE]], gene[UNITS]) for gene in drops))
            for site, drops in groupby(genes, itemgetter(SITE))
        )
        routes.append(Route(vehicle, depot, stops, end, depart / TICKS_PER_HOUR))
    return routes


def _ticks(route: Route) -> int:
    """A second late, since published times are rounded."""
    return int(max(0, route.depart + 1 / 3600) * TICKS_PER_HOUR)
