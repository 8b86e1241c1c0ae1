"""The generation loop and its operators."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby

import numpy as np

from planner.jit import kernel
from planner.search.budget import generations
from planner.search.chance import Rng, below, seeded, shuffle, uniform
from planner.search.options import Progress, SearchOptions
from planner.search.paper.decoder import decode
from planner.search.problem import Floats, Ints, Problem, Route, Solution

POPULATION = 60
GENERATIONS = 70
ELITE = POPULATION // 10
TOURNAMENT = 3
MUTATION_RATE = 0.05


def solve(problem: Problem, options: SearchOptions, last_plan: Sequence[Route] = ()) -> Solution:
    """As in the paper, every search starts afresh."""
    rng = seeded(options.seed)
    orders = np.tile(np.flatnonzero(problem.need_kg), (POPULATION, 1))
    for order in orders:
        shuffle(rng, order)
    scores = _scores(problem, orders)
    for generation in generations(options, GENERATIONS):
        ranking = np.argsort(scores, kind="stable")
        orders, scores = orders[ranking], scores[ranking]
        orders[ELITE:] = _children(orders, rng)
        scores[ELITE:] = _scores(problem, orders[ELITE:])
        if options.on_progress:
            routes = partial(_routes, problem, orders[scores.argmin()].copy())
            options.on_progress(Progress(generation, float(scores.min()), routes))
    return Solution(_routes(problem, orders[scores.argmin()]), float(scores.min()))


def _routes(problem: Problem, order: Ints) -> list[Route]:
    routes = []
    for (_, vehicle), trip in groupby(decode(problem, order)[1], key=lambda stop: stop[:2]):
        depot = int(problem.depot[vehicle])
        routes.append(Route(int(vehicle), depot, tuple((int(site), int(kg)) for *_, site, kg in trip), depot))
    return routes


@kernel
def _scores(problem: Problem, orders: Ints) -> Floats:
    scores = np.empty(len(orders))
    for member in range(len(orders)):
        scores[member] = decode(problem, orders[member])[0]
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
