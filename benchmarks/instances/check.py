"""A solution's objective, from the instance and the order of its stops alone."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from benchmarks.instances.instance import Instance, Timing, Tour

ROUNDING = 1e-6


def value_of(instance: Instance, tours: Sequence[Tour]) -> float:
    """A truck drives its tours in the order given. A split customer's arrivals count by their share."""
    if fault := next(_faults(instance, tours), None):
        raise ValueError(f"{instance.name}: {fault}")
    total = 0.0
    for tour in tours:
        *arrivals, length = np.cumsum(_legs(instance, tour)).tolist()
        total += length * instance.trucks[tour.truck].cost_per_km
        if instance.counts_arrivals:
            shares = [amount / instance.demand[site] for site, amount in tour.stops]
            total += float(np.dot(arrivals, shares))
    return total


def _legs(instance: Instance, tour: Tour) -> list[float]:
    depot = instance.trucks[tour.truck].depot
    return [instance.distance.item(leg) for leg in pairwise([depot, *(s for s, _ in tour.stops), depot])]


def _faults(instance: Instance, tours: Sequence[Tour]) -> Iterator[str]:
    served: Counter[int] = Counter()
    if not instance.reloads and len({tour.truck for tour in tours}) < len(tours):
        yield "a truck makes two tours"
    for number, stops in tours:
        truck, amounts = instance.trucks[number], [amount for _, amount in stops]
        if sum(amounts) > truck.capacity or min(amounts) <= 0:
            yield "a tour's loads do not fit"
        for site, amount in stops:
            if site in truck.barred:
                yield f"truck {number} may not serve {site}"
            if served[site] and not instance.splits:
                yield f"the load for {site} is split"
            served[site] += amount
    if [served[site] for site in range(len(instance.demand))] != instance.demand:
        yield "the demand is not met exactly"
    if instance.timing:
        yield from _time_faults(instance, instance.timing, tours)


def _time_faults(instance: Instance, timing: Timing, tours: Sequence[Tour]) -> Iterator[str]:
    """Each tour leaves as early as it may. Leaving later cuts its waiting, as far as its windows allow."""
    back: dict[int, float] = {}
    for tour in tours:
        depot, sites = instance.trucks[tour.truck].depot, [site for site, _ in tour.stops]
        depart = max(back.get(tour.truck, timing.opens[depot]), *(timing.release[site] for site in sites))
        clock, waited, leeway = depart, 0.0, math.inf
        for site, leg in zip([*sites, depot], _legs(instance, tour), strict=True):
            wait = max(0, timing.opens[site] - clock - leg)
            clock, waited = clock + leg + wait, waited + wait
            if clock > timing.closes[site] + ROUNDING:
                yield f"truck {tour.truck} is late at {site}"
            leeway = min(leeway, waited + timing.closes[site] - clock)
            clock += timing.service[site]
        if clock - depart - min(waited, leeway) > timing.longest_tour + ROUNDING:
            yield f"truck {tour.truck} is out for too long"
        back[tour.truck] = clock
