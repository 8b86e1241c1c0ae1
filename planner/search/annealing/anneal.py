"""Improving one plan: simulated annealing over ruin and recreate, and moves of whole trips."""

from typing import NamedTuple

import numpy as np

from planner.jit import inner, kernel
from planner.search.chance import below, uniform
from planner.search.memetic.cover import take_offers
from planner.search.memetic.edits import commit, roll_back
from planner.search.memetic.genome import COLUMNS, Genome, load, settle, store
from planner.search.memetic.moves import move_trip, order_trips
from planner.search.memetic.offers import gather_all, gather_near
from planner.search.memetic.plan import Neighbourhood, Plan, Rows
from planner.search.memetic.recreate import recreate
from planner.search.memetic.ruin import retry_unmet, ruin
from planner.search.memetic.timing import retime_changed, score

MOVE_CHANCE = 0.35
RUIN_AND_MOVE_CHANCE = 0.07
SEARCHED_WHOLE_UP_TO = 500  # trips and vehicles
MOST_FAILED_SEARCHES = 100


class Cooling(NamedTuple):
    steps: int
    first_temperature: float
    last_temperature: float
    keep_best: bool  # or else end wherever the last step does


@kernel
def improve(
    plan: Plan, nearby: Neighbourhood, genome: Genome, order: Rows, cooling: Cooling
) -> tuple[Genome, float, float]:
    """Load a genome, serve what it lacks in this order of regions, and anneal.

    Returns the new genome, its score, and the part of that which is not for unmet need.
    """
    result = np.empty((len(plan.visits), COLUMNS), np.int64)
    load(plan, genome)
    _complete(plan, nearby, order)
    genes, total, cost = _anneal(plan, nearby, cooling, result)
    return result[:genes].copy(), total, cost


@inner
def _complete(plan: Plan, nearby: Neighbourhood, order: Rows) -> None:
    """A large plan is searched whole only for what finds no place nearby, and not if that keeps failing."""
    failures = 0
    for index in range(len(order)):
        region = order[index]
        while plan.sites[region].missing_kg > 0:
            if plan.header[0].live_trips + len(nearby.fleet) > SEARCHED_WHOLE_UP_TO:
                gather_near(plan, nearby, region, 1.0)
                if take_offers(plan, region, False) and settle(plan):
                    continue
                if failures > MOST_FAILED_SEARCHES:
                    break
            gather_all(plan, nearby, region)
            if not (take_offers(plan, region, False) and settle(plan)):
                failures += 1
                break


@inner
def _anneal(plan: Plan, nearby: Neighbourhood, cooling: Cooling, best: Genome) -> tuple[int, float, float]:
    header = plan.header[0]
    genes, least, cost, stored_at = store(plan, best), score(plan), header.cost, 0
    temperature = cooling.first_temperature
    factor = (cooling.last_temperature / temperature) ** (1 / max(1, cooling.steps))
    for step in range(cooling.steps if len(nearby.focus) else 0):
        if plan.halt[0]:
            break
        _step(plan, nearby, score(plan) - temperature * np.log(1 - uniform(plan.rng)))
        temperature *= factor
        # Storing takes as long as some steps do, so a large plan is stored only now and then.
        if cooling.keep_best and score(plan) < least - 1e-9 and 200 * (step - stored_at) > genes:
            genes, least, cost, stored_at = store(plan, best), score(plan), header.cost, step
    if score(plan) < least or not cooling.keep_best:
        return store(plan, best), score(plan), header.cost
    return genes, least, cost


@inner
def _step(plan: Plan, nearby: Neighbourhood, limit: float) -> None:
    """Change the plan around one region, and keep the change if the score stays under the limit."""
    header, centre = plan.header[0], nearby.focus[below(plan.rng, len(nearby.focus))]
    short, draw = header.missing_kg > 0, uniform(plan.rng)
    if draw < MOVE_CHANCE:
        move_trip(plan, nearby, centre)
    else:
        ruin(plan, nearby, centre)
        if draw < MOVE_CHANCE + RUIN_AND_MOVE_CHANCE:
            retime_changed(plan)
            move_trip(
                plan, nearby, nearby.neighbours[centre, below(plan.rng, min(10, nearby.neighbours.shape[1]))]
            )
    if short:
        retry_unmet(plan, nearby, centre)
    retime_changed(plan)
    if recreate(plan, nearby, limit):
        order_trips(plan)
        if score(plan) < limit and not header.faults:
            commit(plan)
            return
    roll_back(plan)
