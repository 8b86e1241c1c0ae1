"""Split reinsertion: put each region's missing load back, in one piece or several."""

from planner.jit import inlined, inner
from planner.search.chance import uniform
from planner.search.memetic.cover import take_offers
from planner.search.memetic.offers import gather_near
from planner.search.memetic.plan import Neighbourhood, Plan
from planner.search.memetic.timing import score

HOPEFUL_CHANCE = 0.05
BY_THE_KG_CHANCE = 0.25
BY_THE_KG_ONCE_CHANCE = 0.1


@inlined
def make_pending(plan: Plan, region: int) -> None:
    header = plan.header[0]
    if not plan.sites[region].pending:
        plan.sites[region].pending = True
        plan.pending[header.pending] = region
        header.pending += 1


@inner
def recreate(plan: Plan, nearby: Neighbourhood, limit: float) -> bool:
    """Serve the pending regions. Gives up once the score is sure to end above `limit`."""
    header = plan.header[0]
    _sort_pending(plan, nearby)
    # Now and then a new trip pays only for the room that it uses, in the hope that others fill it.
    new_trip_share = uniform(plan.rng) if uniform(plan.rng) < HOPEFUL_CHANCE else 1.0
    by_the_kg = uniform(plan.rng) < BY_THE_KG_CHANCE
    recoverable = 0.0
    for index in range(header.pending):
        site = plan.sites[plan.pending[index]]
        site.pending = False
        recoverable += site.unmet_price * site.missing_kg
    regions, header.pending = header.pending, 0
    for index in range(regions):
        region = plan.pending[index]
        site = plan.sites[region]
        if score(plan) - recoverable > limit:
            return False
        recoverable -= site.unmet_price * site.missing_kg
        while site.missing_kg > 0:
            gather_near(plan, nearby, region, new_trip_share)
            if not take_offers(plan, region, by_the_kg or uniform(plan.rng) < BY_THE_KG_ONCE_CHANCE):
                break
    return True


@inner
def _sort_pending(plan: Plan, nearby: Neighbourhood) -> None:
    """At random, or first the largest, the farthest, the nearest or the most urgent."""
    header, draw = plan.header[0], 12 * uniform(plan.rng)
    for index in range(header.pending):
        region = plan.pending[index]
        site, depot_km = plan.sites[region], plan.km[0, nearby.depots[region, 0], region]
        if draw < 4:
            site.sort_key = uniform(plan.rng)
        elif draw < 5.5:
            site.sort_key = -site.missing_kg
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
