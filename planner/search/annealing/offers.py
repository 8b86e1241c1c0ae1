"""The table of places where some of a region's need could go, each with its price."""

from typing import Any

import numpy as np

from planner.jit import inlined, inner
from planner.search.annealing.plan import NONE, Plan
from planner.search.annealing.timing import crumb


@inlined
def price(offer: Any, worth: float) -> float:
    return float(offer.fixed + offer.per_worth * worth + (offer.crumb_price if worth < offer.crumb else 0.0))


@inlined
def to_beat(plan: Plan, depot: int) -> float:
    """The price of the cheapest offer that takes all that this depot could give."""
    return float(min(plan.header[0].whole_offer, plan.bundles[depot].whole_offer))


@inner
def keep(
    plan: Plan, region: int, place: tuple[int, int, int, int], room: float, fixed: float, arrival: float
) -> None:
    """Keep an offer, unless another takes as much for less. A full table drops its dearest."""
    (vehicle, trip, before, depot), header, site = place, plan.header[0], plan.sites[region]
    bundle, per_worth = (
        plan.bundles[depot],
        site.waiting_price * arrival + plan.bundles[depot].toll / plan.bundles[depot].worth,
    )
    least, crumb_price = crumb(site, plan.vehicles[vehicle])
    if trip != NONE and before != NONE and plan.visits[before].site == region:
        least = 0.0
    cost = fixed + per_worth * room + (crumb_price if room < least else 0.0)
    if cost >= to_beat(plan, depot):
        return
    index = header.offers
    if index == len(plan.offers):
        dearest = -np.inf
        for other in range(len(plan.offers)):
            if plan.offers[other].rate > dearest:
                index, dearest = other, plan.offers[other].rate
        if cost / room >= dearest:
            return
    else:
        header.offers += 1
    if room == bundle.worth:
        bundle.whole_offer = cost
    if room == header.wanted:
        header.whole_offer = cost
    offer = plan.offers[index]
    offer.vehicle, offer.trip, offer.before, offer.depot = place
    offer.room, offer.most, offer.release, offer.rate = room, bundle.worth, bundle.release, cost / room
    offer.fixed, offer.per_worth, offer.crumb, offer.crumb_price = fixed, per_worth, least, crumb_price
