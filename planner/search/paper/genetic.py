"""The generation loop and its operators."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import groupby
from operator import itemgetter

import numpy as np

from planner.jit import kernel
from planner.search.budget import generations
from planner.search.chance import Rng, below, seeded, shuffle, uniform
from planner.search.fairness import MOST_ROUNDS, FairShares
from planner.search.options import Progress, SearchOptions
from planner.search.paper.decoder import Task, decode, drops_of, task_of
from planner.search.problem import Floats, Ints, Problem, Route, Solution
from planner.search.reach import servable

POPULATION = 60
GENERATIONS = 70
ELITE = POPULATION // 10
TOURNAMENT = 3
MUTATION_RATE = 0.05


def solve(problem: Problem, options: SearchOptions, last_plan: Sequence[Route] = ()) -> Solution:
    """As in the paper, every search starts afresh."""
    rng, shares = seeded(options.seed), FairShares(problem, problem.lines["units"] * servable(problem))
    regions = np.unique(problem.lines["site"][problem.lines["units"] > 0]).astype(np.int64)
    orders = np.tile(regions, (POPULATION, 1))
    for order in orders:
        shuffle(rng, order)
    task = _with_floors(problem, shares, orders[0], np.zeros(len(problem.lines), np.int64))
    scores = _scores(task, orders)
    for generation in generations(options, GENERATIONS):
        ranking = np.argsort(scores, kind="stable")
        orders, scores = orders[ranking], scores[ranking]
        orders[ELITE:] = _children(orders, rng)
        scores[ELITE:] = _scores(task, orders[ELITE:])
        if options.on_progress:
            routes = partial(_routes, problem, task, orders[scores.argmin()].copy())
            options.on_progress(Progress(generation, float(scores.min()), routes))
    best = orders[scores.argmin()]
    task = _with_floors(problem, shares, best, task.floors)
    return Solution(_routes(problem, task, best), decode(task, best))


def _with_floors(problem: Problem, shares: FairShares, order: Ints, floors: Ints) -> Task:
    """Those that this order's plan keeps. Where there is enough there are none, as in the paper."""
    tried = []
    for _ in range(MOST_ROUNDS):
        decode(task := task_of(problem, floors), order)
        served = problem.lines["units"] - task.missing
        tried.append((shares.lacking(served), task))
        if (served >= (floors := shares.floors(served))).all():
            break
    return min(reversed(tried), key=itemgetter(0))[1]


def _routes(problem: Problem, task: Task, order: Ints) -> list[Route]:
    routes, sites, items = [], problem.lines["site"].tolist(), problem.lines["item_row"].tolist()
    for (_, vehicle), drops in groupby(drops_of(task, order), key=lambda drop: drop[:2]):
        depot = int(problem.fleet["home"][vehicle])
        loads: dict[int, Counter[int]] = {}
        for *_, line, units in drops:
            loads.setdefault(sites[line], Counter())[items[line]] += units
        stops = tuple((site, tuple(load.items())) for site, load in loads.items())
        routes.append(Route(int(vehicle), depot, stops, depot))
    return routes


@kernel
def _scores(task: Task, orders: Ints) -> Floats:
    scores = np.empty(len(orders))
    for member in range(len(orders)):
        scores[member] = decode(task, orders[member])
    return scores


@kernel
def _children(ranked: Ints, rng: Rng) -> Ints:
    children = np.empty((POPULATION - ELITE, ranked.shape[1]), np.int64)
    for child in range(len(children)):
        cross(ranked[_tournament(rng)], ranked[_tournament(rng)], children[child], rng)
        _mutate(children[child], rng)
    return children


@kernel
def _tournament(rng: Rng) -> int:
    """The population is ranked, so the lowest index drawn wins."""
    winner = POPULATION
    for _ in range(TOURNAMENT):
        winner = min(winner, below(rng, POPULATION))
    return winner


@kernel
def cross(mother: Ints, father: Ints, child: Ints, rng: Rng) -> None:
    """The mother's genes between two points, and the father's outside them.

    The repair puts the regions that went missing, in the father's order, where one would stand twice.
    """
    a, b = below(rng, len(child) + 1), below(rng, len(child) + 1)
    low, high = min(a, b), max(a, b)
    largest = 0
    for region in mother:
        largest = max(largest, region)
    from_mother = np.zeros(largest + 1, np.bool_)
    for gene in range(low, high):
        child[gene] = mother[gene]
        from_mother[mother[gene]] = True
    missing = low
    for gene in range(len(child)):
        if low <= gene < high:
            continue
        child[gene] = father[gene]
        if from_mother[father[gene]]:
            while from_mother[father[missing]]:
                missing += 1
            child[gene] = father[missing]
            missing += 1


@kernel
def _mutate(order: Ints, rng: Rng) -> None:
    for gene in range(len(order)):
        if uniform(rng) < MUTATION_RATE:
            other = below(rng, len(order))
            order[gene], order[other] = order[other], order[gene]
