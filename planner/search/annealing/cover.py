"""Choosing among the offers for one region: whether to split its load, and between which trips."""

from typing import Any

import numpy as np

from planner.jit import inlined, inner, signed
from planner.search.annealing.edits import add_trip, add_visit, drop_visit, has_room, release_later
from planner.search.annealing.loading import fill
from planner.search.annealing.offers import price
from planner.search.annealing.plan import NONE, Plan
from planner.search.annealing.timing import retime
from planner.search.problem import ROUNDING

NO_OFFER = ANY_DEPOT = -1
MOST_COMBINED = 10


@inner
def take_offers(plan: Plan, region: int, by_rate: bool) -> bool:
    """Begin the cheapest cover of what the region wants, and say whether there was anything to take.

    `by_rate` takes the lowest price for a kg of worth, whatever the rest will then cost.
    """
    if plan.header[0].offers == 0 or not has_room(plan, 2):
        return False
    best = 0
    for index in range(1, plan.header[0].offers):
        if plan.offers[index].rate < plan.offers[best].rate:
            best = index
    first = second = NO_OFFER
    if not by_rate:
        first, second = _cheapest_cover(plan, plan.header[0].wanted, ANY_DEPOT)
        if first == NO_OFFER and plan.offers[best].most < plan.header[0].wanted:
            first, second = _cheapest_cover(plan, plan.offers[best].most, signed(plan.offers[best].depot))
    first = best if first == NO_OFFER else first
    taken = take(plan, region, plan.offers[first])
    # An offer on the vehicle that has just changed is out of date.
    if second != NO_OFFER and plan.offers[second].vehicle != plan.offers[first].vehicle:
        taken |= take(plan, region, plan.offers[second])
    return taken


@inner
def take(plan: Plan, region: int, offer: Any) -> bool:
    row, missing = offer.before, plan.sites[region].missing
    if offer.trip == NONE:
        row = add_visit(plan, add_trip(plan, offer.vehicle, row, offer.depot), NONE, region, offer.release)
    elif row == NONE or plan.visits[row].site != region:
        row = add_visit(plan, offer.trip, row, region, offer.release)
    elif offer.release > plan.visits[row].release:
        release_later(plan, row, offer.release)
    fill(plan, row)
    if plan.visits[row].worth == 0:
        drop_visit(plan, row)
    retime(plan, offer.vehicle)
    return bool(plan.sites[region].missing < missing)


@inner
def _cheapest_cover(plan: Plan, wanted: float, depot: int) -> tuple[int, int]:
    """The first two of up to three offers, all but the last of them filled. Rates bound the search."""
    offers, ranking = plan.offers, plan.ranking
    (first, least), second = _cheapest_whole(plan, wanted, depot), NO_OFFER
    parts = _rank_parts(plan, wanted, depot, least)
    for i in range(parts):
        a = offers[ranking[i]]
        paid, rest = a.rate * a.room, wanted - a.room
        for j in range(i + 1, parts):
            b = offers[ranking[j]]
            if paid + b.rate * rest >= least:
                break
            if _compete(a, b, wanted):
                continue
            cost = paid + price(b, min(b.room, rest))
            if b.room < rest - ROUNDING:
                cost += _cheapest_third(plan, a, b, wanted, j + 1, parts)
            if cost < least:
                least, first, second = cost, signed(ranking[i]), signed(ranking[j])
    return first, second


@inlined
def _cheapest_whole(plan: Plan, wanted: float, depot: int) -> tuple[int, float]:
    whole, least = NO_OFFER, np.inf
    for index in range(plan.header[0].offers):
        offer = plan.offers[index]
        if offer.room == wanted and offer.rate * wanted < least and depot in (ANY_DEPOT, signed(offer.depot)):
            whole, least = index, offer.rate * wanted
    return whole, least


@inlined
def _rank_parts(plan: Plan, wanted: float, depot: int, dearest: float) -> int:
    """By their rate. Returns how many there are."""
    offers, ranking, parts = plan.offers, plan.ranking, 0
    for index in range(plan.header[0].offers):
        offer = offers[index]
        if (
            offer.room < wanted
            and offer.rate * offer.room < dearest
            and depot in (ANY_DEPOT, signed(offer.depot))
        ):
            place, parts = parts, parts + 1
            while place > 0 and offers[ranking[place - 1]].rate > offer.rate:
                ranking[place] = ranking[place - 1]
                place -= 1
            ranking[place] = index
    return min(parts, MOST_COMBINED)


@inlined
def _cheapest_third(plan: Plan, a: Any, b: Any, wanted: float, first_rank: int, parts: int) -> float:
    least, rest = np.inf, wanted - a.room - b.room
    for rank in range(first_rank, parts):
        c = plan.offers[plan.ranking[rank]]
        if c.room >= rest - ROUNDING and not _compete(a, c, wanted) and not _compete(b, c, wanted):
            least = min(least, price(c, rest))
    return least


@inlined
def _compete(a: Any, b: Any, wanted: float) -> bool:
    """For the same room, or for the same scarce stock."""
    same_stock = a.depot == b.depot and a.most < wanted and a.room + b.room > a.most
    return bool(same_stock or (a.trip == b.trip and a.trip != NONE))
