"""String removal (Christiaens and Vanden Berghe): runs of visits from trips that pass one place."""

from planner.jit import inlined, inner
from planner.search.annealing.edits import drop_if_empty, drop_visit
from planner.search.annealing.moves import take_out
from planner.search.annealing.plan import NONE, Neighbourhood, Plan
from planner.search.annealing.recreate import make_pending
from planner.search.chance import below, uniform

MEAN_VISITS_REMOVED = 12
LONGEST_STRING = 10
MOST_STRINGS = 6
SKIP_CHANCE = 0.35  # of a trip that passes nearby
SPARING_ENDS_CHANCE = 0.05
WHOLE_REGION_CHANCE = 0.6
UNMET_TRIES = 3


@inner
def ruin(plan: Plan, nearby: Neighbourhood, centre: int) -> None:
    header = plan.header[0]
    header.scan += 1
    mean_stops = max(1, header.live_visits) / max(1, header.live_trips)
    longest = min(LONGEST_STRING, mean_stops)
    strings = 1 + int(uniform(plan.rng) * min(MOST_STRINGS, 4 * MEAN_VISITS_REMOVED / (1 + longest) - 1))
    whole_regions = uniform(plan.rng) < WHOLE_REGION_CHANCE
    for index in range(nearby.neighbours.shape[1]):
        row = plan.sites[nearby.neighbours[centre, index]].first_visit
        while row != NONE and strings > 0:
            trip, following = plan.trips[plan.visits[row].trip], plan.visits[row].next_at_site
            if trip.seen != header.scan and uniform(plan.rng) >= SKIP_CHANCE:
                trip.seen = header.scan
                _remove_string(plan, row, 1 + int(uniform(plan.rng) * min(longest, trip.stops)))
                strings -= 1
            row = following
        if strings == 0:
            break
    if whole_regions:
        for index in range(header.pending):
            _remove_shared_visits(plan, plan.pending[index])


@inner
def retry_unmet(plan: Plan, nearby: Neighbourhood, centre: int) -> None:
    """Let regions that were left short compete for what has been freed: some nearby, some anywhere."""
    tries = UNMET_TRIES
    for index in range(nearby.neighbours.shape[1]):
        site = plan.sites[nearby.neighbours[centre, index]]
        if site.missing > 0 and not site.pending and tries > 0 and uniform(plan.rng) < 0.5:
            make_pending(plan, nearby.neighbours[centre, index])
            tries -= 1
    for _ in range(UNMET_TRIES):
        region = nearby.regions[below(plan.rng, len(nearby.regions))]
        if plan.sites[region].missing > 0:
            make_pending(plan, region)


@inlined
def _remove_string(plan: Plan, row: int, length: int) -> None:
    """A string through this visit. Half the time a run in its middle is spared."""
    stops = plan.trips[plan.visits[row].trip].stops
    spared = 0
    if 1 < length < stops and uniform(plan.rng) < 0.5:
        spared = 1
        while length + spared < stops and uniform(plan.rng) > SPARING_ENDS_CHANCE:
            spared += 1
    first, last = row, row
    for _ in range(length + spared - 1):
        before, after = plan.visits[first].before, plan.visits[last].after
        if after == NONE or (before != NONE and uniform(plan.rng) < 0.5):
            first = before
        else:
            last = after
    spared_from = 1 + below(plan.rng, length - 1)
    for place in range(length + spared):
        following = plan.visits[first].after
        if not spared_from <= place < spared_from + spared:
            take_out(plan, first)
        first = following
    drop_if_empty(plan, plan.visits[row].trip)


@inlined
def _remove_shared_visits(plan: Plan, region: int) -> None:
    """Take the region out of the other trips that it shares, so that its load can be split anew."""
    row = plan.sites[region].first_visit
    while row != NONE:
        following = plan.visits[row].next_at_site
        if plan.trips[plan.visits[row].trip].stops > 1:
            drop_visit(plan, row)
        row = following
