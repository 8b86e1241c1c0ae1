"""Bringing a plan up to its fair shares."""

from collections.abc import Iterator

import numpy as np

from planner.search.annealing.genome import LINE, NO_TRIPS, UNITS, Genome, served_by
from planner.search.fairness import MOST_ROUNDS, FairShares
from planner.search.memetic.evolution import complete, descend
from planner.search.memetic.workers import Member, Workers
from planner.search.problem import Ints

ROUNDS_WHEN_OUT_OF_TIME = 2


def share_fairly(member: Member, workers: Workers, shares: FairShares) -> Member:
    """A plan that keeps its own floors, or the nearest found. The workers keep those floors from then on."""
    tried = []
    for number in range(MOST_ROUNDS):
        served = served_by(member.genome, workers.problem)
        floors, before = shares.steady_floors(served), workers.whole.units - workers.whole.spare
        # A floor that has been kept is not lowered, or a plan could escape the rule by delivering less.
        floors = np.maximum(floors, before) if (served >= before).all() else floors
        workers.whole = workers.whole._replace(spare=workers.whole.units - floors)
        member = workers.member(member.genome, member.cost, member.steering)
        tried.append((shares.lacking(served), number, member, workers.whole))
        if (served >= floors).all() or (number >= ROUNDS_WHEN_OUT_OF_TIME and not workers.steps_left()):
            break
        member = _lift(member, workers, floors)
    _, _, member, workers.whole = min(tried, key=lambda entry: (entry[0], -entry[1]))
    return member


def _lift(member: Member, workers: Workers, floors: Ints) -> Member:
    best = member
    for genome in _making_room(member.genome, workers, floors):
        lifted = complete(genome, workers)
        if (served_by(lifted.genome, workers.problem) < floors).any():
            lifted = descend(lifted, workers)
        best = min(best, lifted, key=lambda member: member.score)
        if (served_by(best.genome, workers.problem) >= floors).all():
            break
    return best


def _making_room(genome: Genome, workers: Workers, floors: Ints) -> Iterator[Genome]:
    """Without just what others lack, then without all that is above a floor, then without anything."""
    problem, above = workers.problem, served_by(genome, workers.problem) - floors
    lacking = problem.by_item(problem.lines, (-above).clip(0)).astype(np.int64)
    cheapest_first = np.argsort(problem.unmet_prices, kind="stable")
    given_up = np.zeros_like(above)
    given_up[cheapest_first] = _take(
        lacking, problem.lines["item_row"][cheapest_first], above[cheapest_first].clip(0)
    )
    smallest_first = np.argsort(genome[:, UNITS], kind="stable")
    for units in (given_up, above.clip(0)):
        trimmed = genome.copy()
        trimmed[smallest_first, UNITS] -= _take(units, *genome[smallest_first][:, [LINE, UNITS]].T)
        yield trimmed[trimmed[:, UNITS] > 0]
    yield NO_TRIPS


def _take(wanted: Ints, groups: Ints, amounts: Ints) -> Ints:
    """From the amounts in order, until each group has given what is wanted of it."""
    order = np.argsort(groups, kind="stable")
    before = np.cumsum(amounts[order]) - amounts[order]
    before -= before[np.searchsorted(groups[order], groups[order])]
    taken = np.zeros_like(amounts)
    taken[order] = (wanted[groups[order]] - before).clip(0, amounts[order])
    return taken
