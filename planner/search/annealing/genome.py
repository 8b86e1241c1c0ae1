"""A plan at rest: one row for each visit, with each vehicle's trips in the order driven."""

import numpy as np
from numpy.typing import NDArray

from planner.jit import inner
from planner.search.memetic.edits import add_trip, add_visit, commit, drop_if_empty, has_room, roll_back
from planner.search.memetic.plan import NONE, Plan
from planner.search.memetic.timing import retime_changed

Genome = NDArray[np.int64]
VEHICLE, TRIP, DEPOT, SITE, KG, END = range(6)
COLUMNS = 6
NO_TRIPS: Genome = np.zeros((0, COLUMNS), np.int64)


@inner
def settle(plan: Plan) -> bool:
    """Keep the edits if they break no rule, and say whether they were kept."""
    retime_changed(plan)
    if plan.header[0].faults:
        roll_back(plan)
        return False
    commit(plan)
    return True


@inner
def load(plan: Plan, genome: Genome) -> None:
    """Add the trips in order, as far as the need, the stock and the hours allow."""
    first = 0
    while first < len(genome):
        end = first
        while end < len(genome) and genome[end, TRIP] == genome[first, TRIP]:
            end += 1
        if has_room(plan, end - first):
            vehicle, depot = plan.vehicles[genome[first, VEHICLE]], genome[first, DEPOT]
            depot = depot if plan.header[0].anywhere else vehicle.home
            row = add_trip(plan, genome[first, VEHICLE], vehicle.last, depot)
            for gene in range(first, end):
                site, room = genome[gene, SITE], vehicle.capacity - plan.trips[row].kg
                kg = min(genome[gene, KG], plan.sites[site].missing_kg, plan.sites[depot].stock_kg, room)
                if kg > 0:
                    add_visit(plan, row, plan.trips[row].last, site, kg)
            drop_if_empty(plan, row)
            settle(plan)
        first = end


@inner
def store(plan: Plan, genome: Genome) -> int:
    """Returns the number of rows written."""
    gene = 0
    for number in range(len(plan.vehicles)):
        row = plan.vehicles[number].first
        while row != NONE:
            trip, visit, first_gene = plan.trips[row], plan.trips[row].first, gene
            while visit != NONE:
                genome[gene, VEHICLE], genome[gene, TRIP] = number, first_gene
                genome[gene, DEPOT], genome[gene, END] = trip.depot, trip.end
                genome[gene, SITE], genome[gene, KG] = plan.visits[visit].site, plan.visits[visit].kg
                gene, visit = gene + 1, plan.visits[visit].after
            row = trip.after
    return gene
