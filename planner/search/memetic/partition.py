"""Cutting one plan by vehicles, so that threads can improve its parts at once.

The score is a sum over vehicles and regions. So the parts' gains add up, and the parts rejoin validly.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from planner.search.memetic.genome import DEPOT, KG, SITE, TRIP, VEHICLE, Genome
from planner.search.memetic.plan import Share
from planner.search.memetic.workers import Member, Workers


def split(genome: Genome, workers: Workers) -> Iterator[tuple[Genome, Share]]:
    """Into rings around a random region, which hold about as many visits each."""
    problem, whole = workers.problem, workers.whole
    fleet, sites, depots = len(whole.vehicles), len(whole.need_kg), len(whole.stock_kg)
    km = problem.km[0, workers.dice.choice(np.flatnonzero(whole.need_kg))].astype(np.float64)
    visits = np.bincount(genome[:, VEHICLE], minlength=fleet) + 1
    remoteness = (np.bincount(genome[:, VEHICLE], km[genome[:, SITE]], fleet) + km[problem.depot]) / visits
    order = np.argsort(remoteness, kind="stable")
    lane_of = np.empty(fleet, np.int64)
    lane_of[order] = (np.cumsum(visits[order]) - visits[order]) * workers.lanes // visits.sum()
    lanes = np.unique(lane_of)

    def total_kg(genes: Genome, column: int, length: int) -> np.ndarray:
        return np.bincount(genes[:, column], genes[:, KG], length).astype(np.int64)

    # What is unmet, and the stock to spare, go to the lane of the vehicles that are about as far out.
    owner = lane_of[order][np.searchsorted(remoteness[order], km).clip(max=fleet - 1)]
    unmet_kg, spare_kg = (
        whole.need_kg - total_kg(genome, SITE, sites),
        whole.stock_kg - total_kg(genome, DEPOT, depots),
    )
    for number, lane in enumerate(lanes):
        part = genome[lane_of[genome[:, VEHICLE]] == lane]
        need_kg = total_kg(part, SITE, sites) + unmet_kg * (owner == lane)
        stock_kg = total_kg(part, DEPOT, depots) + (spare_kg + number) // len(lanes)
        yield part, Share(np.flatnonzero(lane_of == lane), need_kg, stock_kg)


def join(parts: Sequence[Member]) -> Member:
    genomes, genes = [], 0
    for part in parts:
        genomes.append(part.genome.copy())
        genomes[-1][:, TRIP] += genes
        genes += len(part.genome)
    return Member(np.concatenate(genomes), sum(p.score for p in parts), sum(p.served_price for p in parts))
