"""Improving one plan: simulated annealing over ruin and recreate, and moves of whole trips."""

from typing import NamedTuple

import numpy as np

from planner.jit import inner, kernel
from planner.search.annealing.cover import take, take_offers
from planner.search.annealing.edits import commit, has_room, roll_back
from planner.search.annealing.gathering import gather_all, gather_near
from planner.search.annealing.genome import Genome, load, settle, store
from planner.search.annealing.loading import EVERYTHING, FLOOR, wants_more
from planner.search.annealing.moves import move_trip, order_trips
from planner.search.annealing.plan import Neighbourhood, Plan, Rows
from planner.search.annealing.recreate import begin_serving, recreate, use_next_stock
from planner.search.annealing.ruin import retry_unmet, ruin
from planner.search.annealing.tails import join_near
from planner.search.annealing.timing import retime_changed, score
from planner.search.annealing.tolls import STEPS_BETWEEN_CHANGES, adjust_tolls
from planner.search.annealing.windows import last_working_time, working_time
from planner.search.chance import below, uniform
from planner.search.reference import by_reference

MOVE_CHANCE, LONG_TRIP_MOVE_CHANCE = 0.35, 0.15
RUIN_AND_MOVE_CHANCE = 0.07
SHARE_ANEW_CHANCE = 0.6
LONG_TRIP_STOPS, JOIN_CHANCE = 4, 0.4
SEARCHED_WHOLE_UP_TO = 500  # trips and vehicles
MOST_FAILED_SEARCHES = 100


class Cooling(NamedTuple):
    steps: int
    first_temperature: float
    last_temperature: float
    keep_best: bool  # or else end wherever the last step does


class Outcome(NamedTuple):
    genes: int
    cost: float  # the score, less that of the unmet need
    steering: float  # the part of that which is for crumbs and changes


@kernel
def improve(
    plan: Plan, nearby: Neighbourhood, genome: Genome, order: Rows, cooling: Cooling, result: Genome
) -> Outcome:
    """Load a genome, serve what it lacks in this order of regions, and anneal."""
    return _improve(by_reference(plan), by_reference(nearby), genome, order, cooling, result)


@inner
def _improve(
    plan: Plan, nearby: Neighbourhood, genome: Genome, order: Rows, cooling: Cooling, result: Genome
) -> Outcome:
    header = plan.header[0]
    open_plan(plan)
    load(plan, genome)
    for aim in (FLOOR, EVERYTHING):
        header.aim = aim
        _complete(plan, nearby, order)
    best, least, stored_at = _outcome(plan, result), score(plan), 0
    temperature = cooling.first_temperature
    factor = (cooling.last_temperature / temperature) ** (1 / max(1, cooling.steps))
    for step in range(cooling.steps if len(nearby.focus) else 0):
        if plan.halt[0]:
            break
        _step(plan, nearby, score(plan) - temperature * np.log(1 - uniform(plan.rng)))
        temperature, header.steps = temperature * factor, step + 1
        if header.tolled and step % (STEPS_BETWEEN_CHANGES + len(plan.lots) // 10) == 0:
            adjust_tolls(plan, temperature)
        # Storing takes as long as some steps do, so a large plan is stored only now and then.
        if cooling.keep_best and score(plan) < least - 1e-9 and 200 * (step - stored_at) > best.genes:
            best, least, stored_at = _outcome(plan, result), score(plan), step
    return _outcome(plan, result) if score(plan) < least or not cooling.keep_best else best


@inner
def open_plan(plan: Plan) -> None:
    header = plan.header[0]
    for row in range(len(plan.lines)):
        line = plan.lines[row]
        header.unmet += (
            line.missing * line.unmet_price + max(0, line.missing - line.spare) * header.floor_price
        )
    header.kept_unmet = header.unmet
    for number in range(len(plan.vehicles)):
        vehicle = plan.vehicles[number]
        vehicle.slack = header.horizon
        if header.timed:
            vehicle.ready = working_time(plan, vehicle, vehicle.ready)
            vehicle.back_by = last_working_time(plan, vehicle, vehicle.back_by)


@inner
def _outcome(plan: Plan, result: Genome) -> Outcome:
    cost = steering = 0.0
    for number in range(len(plan.vehicles)):
        cost, steering = cost + plan.vehicles[number].cost, steering + plan.vehicles[number].steering
    return Outcome(store(plan, result), cost, steering)


@inner
def _complete(plan: Plan, nearby: Neighbourhood, order: Rows) -> None:
    """A large plan is searched whole only for what finds no place nearby, and not if that keeps failing."""
    failures = 0
    for index in range(len(order)):
        region = order[index]
        begin_serving(plan, region, False)
        while wants_more(plan, region):
            large = plan.header[0].live_trips + len(nearby.fleet) > SEARCHED_WHOLE_UP_TO
            if large:
                gather_near(plan, nearby, region, 1.0)
                if _take(plan, region):
                    continue
            if not large or failures <= MOST_FAILED_SEARCHES:
                gather_all(plan, nearby, region)
                if _take(plan, region):
                    continue
            if not use_next_stock(plan, region):
                failures += 1
                break


@inner
def _take(plan: Plan, region: int) -> bool:
    """If the best offer turns out to break a rule, each of the others is tried."""
    taken = take_offers(plan, region, False)
    if settle(plan) and taken:
        return True
    for index in range(plan.header[0].offers - 1, -1, -1):
        taken = has_room(plan, 1) and take(plan, region, plan.offers[index])
        if settle(plan) and taken:
            return True
    return False


@inner
def _step(plan: Plan, nearby: Neighbourhood, limit: float) -> None:
    """Change the plan around one region, and keep the change if the score stays under the limit."""
    header, centre = plan.header[0], nearby.focus[below(plan.rng, len(nearby.focus))]
    share_anew, draw = header.missing > 0 and uniform(plan.rng) < SHARE_ANEW_CHANCE, uniform(plan.rng)
    long_trips, before = header.live_visits > LONG_TRIP_STOPS * header.live_trips, score(plan)
    if long_trips and uniform(plan.rng) < JOIN_CHANCE:
        if not join_near(plan, nearby, centre, limit - before):
            return
    elif draw < (LONG_TRIP_MOVE_CHANCE if long_trips else MOVE_CHANCE):
        move_trip(plan, nearby, centre)
    else:
        ruin(plan, nearby, centre)
        if draw > 1 - RUIN_AND_MOVE_CHANCE:
            retime_changed(plan)
            move_trip(
                plan, nearby, nearby.neighbours[centre, below(plan.rng, min(10, nearby.neighbours.shape[1]))]
            )
    if share_anew:
        retry_unmet(plan, nearby, centre)
    retime_changed(plan)
    if recreate(plan, nearby, limit, share_anew):
        order_trips(plan)
        if score(plan) < limit and not header.faults:
            header.uphill += score(plan) > before + 1e-6 * (limit - before)
            commit(plan)
            return
    roll_back(plan)
