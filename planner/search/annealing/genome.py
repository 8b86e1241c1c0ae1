"""A plan at rest: a row for each drop of one line, with each vehicle's trips in the order driven."""

import numpy as np
from numpy.typing import NDArray

from planner.jit import inner
from planner.search.annealing.edits import (
    add_trip,
    add_visit,
    commit,
    drop_if_empty,
    has_room,
    remove_visit,
    roll_back,
)
from planner.search.annealing.loading import add_most
from planner.search.annealing.plan import NONE, Plan
from planner.search.annealing.stock import in_stock
from planner.search.annealing.timing import retime_changed
from planner.search.problem import Ints, Problem

Genome = NDArray[np.int64]
# A trip is known by its first row. Its goods are at the depot by RELEASE, and it leaves at DEPART.
VEHICLE, TRIP, DEPOT, SITE, LINE, UNITS, END, RELEASE, DEPART = range(9)
COLUMNS = 9
TICKS_PER_HOUR = 3_600_000
NO_TRIPS: Genome = np.zeros((0, COLUMNS), np.int64)


def served_by(genome: Genome, problem: Problem) -> Ints:
    """The units of each line."""
    return np.bincount(genome[:, LINE], genome[:, UNITS], len(problem.lines)).astype(np.int64)


def first_drops(genome: Genome) -> Genome:
    """A row for each visit."""
    return genome[np.diff(genome[:, [TRIP, SITE]], axis=0, prepend=-1).any(axis=1)]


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
        end = _end_of(genome, first, len(genome), TRIP)
        if has_room(plan, min(end - first, len(plan.sites))):
            vehicle = plan.vehicles[genome[first, VEHICLE]]
            depot = genome[first, DEPOT] if plan.header[0].anywhere else vehicle.home
            trip = add_trip(plan, genome[first, VEHICLE], vehicle.last, depot)
            while first < end:
                first = _load_visit(plan, trip, genome, first, end)
            drop_if_empty(plan, trip)
            # Where a trip ends, and so whether it is in time, may hang on the next.
            if not plan.header[0].anywhere or _is_last_or_sound(plan, genome, end):
                settle(plan)
        first = end
    settle(plan)


@inner
def store(plan: Plan, genome: Genome) -> int:
    """Returns the number of rows written."""
    gene = 0
    for number in range(len(plan.vehicles)):
        trip_row = plan.vehicles[number].first
        while trip_row != NONE:
            trip, row, first_gene = plan.trips[trip_row], plan.trips[trip_row].first, gene
            while row != NONE:
                visit, site = plan.visits[row], plan.sites[plan.visits[row].site]
                for column in range(site.end_line - site.first_line):
                    if plan.units[row, column]:
                        genome[gene, VEHICLE], genome[gene, TRIP] = number, first_gene
                        genome[gene, DEPOT], genome[gene, END] = trip.depot, trip.end
                        genome[gene, SITE], genome[gene, LINE] = visit.site, site.first_line + column
                        genome[gene, UNITS] = plan.units[row, column]
                        genome[gene, RELEASE] = int(visit.release * TICKS_PER_HOUR) + 1
                        genome[gene, DEPART] = int(trip.depart * TICKS_PER_HOUR)
                        gene += 1
                row = visit.after
            trip_row = trip.after
    return gene


@inner
def _is_last_or_sound(plan: Plan, genome: Genome, end: int) -> bool:
    retime_changed(plan)
    return bool(
        end == len(genome) or genome[end, VEHICLE] != genome[end - 1, VEHICLE] or not plan.header[0].faults
    )


@inner
def _load_visit(plan: Plan, trip_row: int, genome: Genome, first: int, trip_end: int) -> int:
    """Returns the row after its last."""
    trip, site, end = plan.trips[trip_row], genome[first, SITE], _end_of(genome, first, trip_end, SITE)
    if not plan.serves[plan.vehicles[trip.vehicle].access, site]:
        return end
    release, by = 0.0, genome[first, RELEASE] / TICKS_PER_HOUR
    for gene in range(first, end):
        item = plan.lines[genome[gene, LINE]].item_row
        release = max(release, in_stock(plan, trip.depot, item, 2**62, by)[1])
    row = add_visit(plan, trip_row, trip.last, site, release)
    for gene in range(first, end):
        add_most(plan, row, genome[gene, LINE], genome[gene, UNITS])
    if plan.visits[row].worth == 0:
        remove_visit(plan, row)
    return end


@inner
def _end_of(genome: Genome, first: int, most: int, column: int) -> int:
    end = first
    while end < most and genome[end, column] == genome[first, column]:
        end += 1
    return end
