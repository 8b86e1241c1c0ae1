"""Choosing among the offers for one region: whether to split its load, and between which trips."""

import numpy as np

from planner.jit import inlined, inner
from planner.search.memetic.edits import add_load, add_trip, add_visit, has_room
from planner.search.memetic.offers import price
from planner.search.memetic.plan import NONE, Plan
from planner.search.memetic.timing import retime

NO_OFFER = -1
MOST_COMBINED = 10


@inner
def take_offers(plan: Plan, region: int, by_the_kg: bool) -> bool:
    """Begin the cheapest cover of the region's need, and say whether there was anything to take.

    `by_the_kg` takes the lowest price for a kg, whatever the rest will then cost.
    """
    need_kg = plan.sites[region].missing_kg
    whole, parts = _rank(plan, need_kg)
    first, second = _cheapest_cover(plan, need_kg, whole, parts)
    if parts and (
        first == NO_OFFER
        or (by_the_kg and plan.offers[plan.ranking[0]].rate * need_kg < plan.header[0].whole_offer)
    ):
        first, second = plan.ranking[0], NO_OFFER
    if first == NO_OFFER or not has_room(plan, 2):
        return False
    _take(plan, region, first)
    # An offer on the vehicle that has just changed is out of date.
    if second != NO_OFFER and plan.offers[second].vehicle != plan.offers[first].vehicle:
        _take(plan, region, second)
    return True


@inlined
def _rank(plan: Plan, need_kg: int) -> tuple[int, int]:
    """Returns the best offer for the whole need, and how many for a part it has ranked by their rate."""
    offers, ranking = plan.offers, plan.ranking
    whole, parts = NO_OFFER, 0
    for index in range(plan.header[0].offers):
        offer = offers[index]
        offer.rate = price(offer, offer.room) / offer.room
        if offer.room == need_kg:
            if whole == NO_OFFER or offer.rate < offers[whole].rate:
                whole = index
        elif price(offer, offer.room) < plan.header[0].whole_offer:
            place, parts = parts, parts + 1
            while place > 0 and offers[ranking[place - 1]].rate > offer.rate:
                ranking[place] = ranking[place - 1]
                place -= 1
            ranking[place] = index
    return whole, min(parts, MOST_COMBINED)


@inlined
def _cheapest_cover(plan: Plan, need_kg: int, whole: int, parts: int) -> tuple[int, int]:
    """The first two of up to three offers, all but the last of them filled. Rates bound the search."""
    offers, ranking = plan.offers, plan.ranking
    least, first, second = plan.header[0].whole_offer, whole, NO_OFFER
    for i in range(parts):
        a = offers[ranking[i]]
        for j in range(i + 1, parts):
            b, paid, rest_kg = offers[ranking[j]], price(a, a.room), need_kg - a.room
            if paid + b.rate * rest_kg >= least:
                break
            cost = paid + price(b, min(b.room, rest_kg))
            if b.room < rest_kg:
                cost += _cheapest_to_hold(plan, rest_kg - b.room, j + 1, parts)
            if cost < least:
                least, first, second = cost, ranking[i], ranking[j]
    return first, second


@inlined
def _cheapest_to_hold(plan: Plan, kg: int, first_rank: int, parts: int) -> float:
    least = np.inf
    for rank in range(first_rank, parts):
        if plan.offers[plan.ranking[rank]].room >= kg:
            least = min(least, price(plan.offers[plan.ranking[rank]], kg))
    return least


@inlined
def _take(plan: Plan, region: int, index: int) -> None:
    offer = plan.offers[index]
    kg = min(offer.room, plan.sites[region].missing_kg, plan.sites[offer.depot].stock_kg)
    if kg <= 0:
        return
    if offer.trip == NONE:
        add_visit(plan, add_trip(plan, offer.vehicle, offer.before, offer.depot), NONE, region, kg)
    elif offer.before != NONE and plan.visits[offer.before].site == region:
        add_load(plan, offer.before, kg)
    else:
        add_visit(plan, offer.trip, offer.before, region, kg)
    retime(plan, offer.vehicle)
