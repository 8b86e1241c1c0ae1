"""Local search on whole trips: which vehicle drives one, when, from where, and in which direction."""

from planner.jit import inlined, inner, signed
from planner.search.annealing.edits import add_trip, add_visit, drop_if_empty, has_room, put_off, remove_visit
from planner.search.annealing.loading import add_most
from planner.search.annealing.plan import NONE, Neighbourhood, Plan
from planner.search.annealing.recreate import make_pending
from planner.search.annealing.timing import retime
from planner.search.chance import below, uniform

ANY_TIME_CHANCE = 0.3


@inner
def move_trip(plan: Plan, nearby: Neighbourhood, centre: int) -> None:
    """Give a trip through `centre` to another vehicle or place in the day, alone or in exchange."""
    row = _trip_through(plan, centre)
    trip, draw = plan.trips[row], uniform(plan.rng)
    if row == NONE or not has_room(plan, 2 * len(nearby.regions)):
        return
    depot = nearby.depots[centre, int(uniform(plan.rng) ** 2 * min(3, nearby.depots.shape[1]))]
    first, count = nearby.fleet_from[depot], nearby.fleet_from[depot + 1] - nearby.fleet_from[depot]
    if draw < 0.1 or count == 0:
        _pour(plan, row, add_trip(plan, trip.vehicle, row, depot if plan.header[0].anywhere else trip.depot))
        return
    number = nearby.fleet[first + below(plan.rng, count)]
    time = trip.start + min(trip.span, plan.header[0].horizon) * (2 * uniform(plan.rng) - 0.5)
    # With hours, a trip cannot drift from one day to another by small steps.
    if plan.header[0].timed and uniform(plan.rng) < ANY_TIME_CHANCE:
        time = uniform(plan.rng) * (plan.trips[plan.vehicles[number].last].start + trip.hours)
    other = _trip_at(plan, number, time)
    if other == NONE:
        _pour(plan, row, add_trip(plan, number, NONE, depot))
    elif draw < 0.3 and plan.vehicles[number].slack > trip.span:
        _pour(plan, row, add_trip(plan, number, other, plan.trips[other].end))
    elif other != row:
        here = add_trip(plan, trip.vehicle, row, trip.depot)
        _pour(plan, row, add_trip(plan, number, other, plan.trips[other].depot))
        _pour(plan, other, here)


@inner
def order_trips(plan: Plan) -> None:
    """Smith's rule on each changed vehicle: the trip with more weight for each hour it takes goes first."""
    for index in range(plan.header[0].changed):
        vehicle = plan.vehicles[plan.changed[index]]
        row = vehicle.first
        while row != NONE and plan.trips[row].after != NONE and not vehicle.faulty:
            following = plan.trips[row].after
            if _better_swapped(plan, row) and _swap(plan, row):
                before = plan.trips[following].before
                row = row if before == NONE else before
            else:
                row = plan.trips[row].after
        if vehicle.stale:
            retime(plan, plan.changed[index])


@inlined
def _better_swapped(plan: Plan, row: int) -> bool:
    trip = plan.trips[row]
    following, vehicle = plan.trips[trip.after], plan.vehicles[trip.vehicle]
    if not has_room(plan, 0):
        return False
    if plan.header[0].timed:
        rest = plan.header[0].turnaround
        return bool(
            trip.weight * (following.hours + rest) < following.weight * (trip.hours + rest) * (1 - 1e-9)
        )
    if trip.weight * following.span >= following.weight * trip.span * (1 - 1e-9):
        return False
    if not trip.depot == trip.end == following.end:
        return False
    # Another last trip moves the last arrival, by less than the length of the present last one.
    return bool(following.after != NONE or vehicle.slack >= following.span)


@inlined
def _swap(plan: Plan, row: int) -> bool:
    """Hours, or trips that people have seen, may make the rule wrong. Then it is only tried."""
    number, following = plan.trips[row].vehicle, plan.trips[row].after
    vehicle, cost = plan.vehicles[number], plan.vehicles[number].cost
    put_off(plan, row)
    if not plan.header[0].timed and vehicle.first_seen == vehicle.end_seen:
        return True
    retime(plan, number)
    if vehicle.cost < cost - 1e-9 * abs(cost) and not vehicle.faulty:
        return True
    put_off(plan, following)
    retime(plan, number)
    return False


@inner
def _pour(plan: Plan, source: int, target: int) -> None:
    """Move the visits, perhaps in reverse. What does not fit is left pending."""
    backwards = not plan.header[0].timed and uniform(plan.rng) < 0.3
    while plan.trips[source].stops:
        row = plan.trips[source].last if backwards else plan.trips[source].first
        take_out(plan, row)
        put_back(plan, row, target, plan.trips[target].last)
    drop_if_empty(plan, source)
    drop_if_empty(plan, target)


@inlined
def take_out(plan: Plan, row: int) -> None:
    make_pending(plan, plan.visits[row].site)
    remove_visit(plan, row)


@inner
def put_back(plan: Plan, row: int, trip: int, before: int) -> int:
    """As much as fits of a visit that was taken out. Returns the visit that the next should follow."""
    visit = plan.visits[row]
    site = plan.sites[visit.site]
    if not plan.serves[plan.vehicles[plan.trips[trip].vehicle].access, visit.site]:
        return before
    there = signed(site.first_visit)
    while there != NONE and plan.visits[there].trip != trip:
        there = signed(plan.visits[there].next_at_site)
    moved = add_visit(plan, trip, before, visit.site, visit.release) if there == NONE else there
    for column in range(site.end_line - site.first_line):
        add_most(plan, moved, site.first_line + column, plan.units[row, column])
    if plan.visits[moved].worth == 0:
        remove_visit(plan, moved)
        return before
    return moved if there == NONE else before


@inlined
def _trip_through(plan: Plan, region: int) -> int:
    chosen, row, seen = NONE, plan.sites[region].first_visit, 0
    while row != NONE:
        seen += 1
        if below(plan.rng, seen) == 0:
            chosen = plan.visits[row].trip
        row = plan.visits[row].next_at_site
    return chosen


@inlined
def _trip_at(plan: Plan, vehicle: int, time: float) -> int:
    """The vehicle's trip at this time, or else its last."""
    row: int = plan.vehicles[vehicle].first
    while row != plan.vehicles[vehicle].last and plan.trips[row].start + plan.trips[row].span < time:
        row = plan.trips[row].after
    return row
