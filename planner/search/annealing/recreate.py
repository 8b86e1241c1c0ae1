"""Split reinsertion: put each region's missing load back, in one piece or several."""

import numpy as np

from planner.jit import inlined, inner
from planner.search.annealing.cover import take_offers
from planner.search.annealing.gathering import gather_near
from planner.search.annealing.loading import AS_BEFORE, EVERYTHING, FLOOR, wanted, wants_more
from planner.search.annealing.plan import Neighbourhood, Plan
from planner.search.annealing.stock import next_arrival
from planner.search.annealing.timing import score
from planner.search.chance import below, uniform

HOPEFUL_CHANCE = 0.05
BY_RATE_CHANCE = 0.25
BY_RATE_ONCE_CHANCE = 0.1
URGENT_FIRST_CHANCE = 0.15
TOLL_FREE_FIRST_CHANCE = 0.15
SAME_SHARES_FIRST_CHANCE = 0.4
AWAIT_STOCK_CHANCE = 0.3


@inner
def make_pending(plan: Plan, region: int) -> None:
    """Before anything is taken from it."""
    header, site = plan.header[0], plan.sites[region]
    if not site.pending:
        site.pending = True
        plan.pending[header.pending] = region
        header.pending += 1
        for row in range(site.first_line, site.end_line):
            plan.lines[row].missing_before = plan.lines[row].missing


@inner
def recreate(plan: Plan, nearby: Neighbourhood, limit: float, share_anew: bool) -> bool:
    """Serve the pending regions. Gives up once the score is sure to end above `limit`.

    They get what they had, unless what is short is to be shared anew.
    """
    header = plan.header[0]
    regions, marked, header.pending = 0, header.pending, 0
    for index in range(marked):
        site = plan.sites[plan.pending[index]]
        site.pending, plan.pending[regions] = False, plan.pending[index]
        regions += site.missing > 0
    _sort_pending(plan, nearby, regions, False)
    header.aim, header.least_urgency = AS_BEFORE, 0.0
    if share_anew:
        if uniform(plan.rng) >= SAME_SHARES_FIRST_CHANCE:
            header.aim = FLOOR
        if header.floors or header.aim == AS_BEFORE:
            _serve_pending(plan, nearby, regions, np.inf)
        _sort_pending(plan, nearby, regions, uniform(plan.rng) < 0.5)
        header.aim = EVERYTHING
    if header.tolled and uniform(plan.rng) < TOLL_FREE_FIRST_CHANCE:
        header.most_toll = 0.5 * uniform(plan.rng) ** 2 * abs(header.cost) / header.all_kg
        _serve_pending(plan, nearby, regions, np.inf)
        header.most_toll = np.inf
    if header.mixed and regions and uniform(plan.rng) < URGENT_FIRST_CHANCE:
        site = plan.sites[plan.pending[0]]
        line = plan.lines[site.first_line + below(plan.rng, site.end_line - site.first_line)]
        header.least_urgency = line.urgency * (1 + 1e-6)
        _serve_pending(plan, nearby, regions, np.inf)
        header.least_urgency = 0.0
    return _serve_pending(plan, nearby, regions, limit)


@inlined
def use_next_stock(plan: Plan, region: int) -> bool:
    """Let the region have the next stock that arrives, if there is any for it."""
    header, site, soonest = plan.header[0], plan.sites[region], np.inf
    for row in range(site.first_line, site.end_line if header.arrivals else site.first_line):
        if wanted(plan, plan.lines[row]):
            soonest = min(soonest, next_arrival(plan, plan.lines[row].item_row, header.stock_by))
    header.stock_by = soonest
    return bool(soonest < np.inf)


@inlined
def begin_serving(plan: Plan, region: int, await_stock: bool) -> None:
    plan.header[0].stock_by = np.inf if await_stock else -1.0
    use_next_stock(plan, region)


@inner
def _serve_pending(plan: Plan, nearby: Neighbourhood, regions: int, limit: float) -> bool:
    # Now and then a new trip pays only for the room that it uses, in the hope that others fill it.
    new_trip_share = uniform(plan.rng) if uniform(plan.rng) < HOPEFUL_CHANCE else 1.0
    by_rate, await_stock = uniform(plan.rng) < BY_RATE_CHANCE, uniform(plan.rng) < AWAIT_STOCK_CHANCE
    recoverable = 0.0
    for index in range(regions):
        site = plan.sites[plan.pending[index]]
        site.sort_key = _price_of_want(plan, plan.pending[index])
        recoverable += site.sort_key
    for index in range(regions):
        region = plan.pending[index]
        if score(plan) - recoverable > limit:
            return False
        recoverable -= plan.sites[region].sort_key
        begin_serving(plan, region, await_stock)
        while wants_more(plan, region):
            gather_near(plan, nearby, region, new_trip_share)
            taken = take_offers(plan, region, by_rate or uniform(plan.rng) < BY_RATE_ONCE_CHANCE)
            if not taken and not use_next_stock(plan, region):
                break
    return True


@inlined
def _price_of_want(plan: Plan, region: int) -> float:
    site, price = plan.sites[region], 0.0
    for row in range(site.first_line, site.end_line):
        line = plan.lines[row]
        units = wanted(plan, line)
        price += (
            units * line.unmet_price
            + min(units, max(0, line.missing - line.spare)) * plan.header[0].floor_price
        )
    return price


@inner
def _sort_pending(plan: Plan, nearby: Neighbourhood, regions: int, by_priority: bool) -> None:
    """At random, or first the largest, the farthest, the nearest or the most urgent."""
    draw = 12 if by_priority else 12 * uniform(plan.rng)
    for index in range(regions):
        region = plan.pending[index]
        site, depot_km = plan.sites[region], plan.km_to[0, region, nearby.depots[region, 0]]
        if draw < 4:
            site.sort_key = uniform(plan.rng)
        elif draw < 5.5:
            site.sort_key = -_missing_kg(plan, region)
        elif draw < 10:
            site.sort_key = -depot_km
        elif draw < 11:
            site.sort_key = depot_km
        else:
            site.sort_key = -site.unmet_price * (1 + 1e-6 * uniform(plan.rng))
        place = index
        while place > 0 and plan.sites[plan.pending[place - 1]].sort_key > site.sort_key:
            plan.pending[place] = plan.pending[place - 1]
            place -= 1
        plan.pending[place] = region


@inlined
def _missing_kg(plan: Plan, region: int) -> float:
    kg = 0.0
    for row in range(plan.sites[region].first_line, plan.sites[region].end_line):
        kg += plan.lines[row].missing * plan.lines[row].kg
    return kg
