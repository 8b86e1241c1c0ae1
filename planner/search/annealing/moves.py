"""Local search on whole trips: which vehicle drives one, when, from where, and in which direction."""

from planner.jit import inlined, inner
from planner.search.chance import below, uniform
from planner.search.memetic.edits import add_trip, add_visit, drop_if_empty, has_room, put_off, remove_visit
from planner.search.memetic.plan import NONE, Neighbourhood, Plan
from planner.search.memetic.recreate import make_pending
from planner.search.memetic.timing import retime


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
    other = _trip_at(plan, number, trip.start + trip.span * (2 * uniform(plan.rng) - 0.5))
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
        while row != NONE and plan.trips[row].after != NONE:
            if _better_swapped(plan, row):
                following = plan.trips[row].after
                put_off(plan, row)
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
    if trip.weight * following.span >= following.weight * trip.span * (1 - 1e-9):
        return False
    if not trip.depot == trip.end == following.end:
        return False
    # Another last trip moves the last arrival, by less than the length of the present last one.
    return bool(following.after != NONE or vehicle.slack >= following.span) and plan.header[0].edits < len(
        plan.visits
    )


@inner
def _pour(plan: Plan, source: int, target: int) -> None:
    """Move the visits, perhaps in reverse. What does not fit is left pending."""
    trip = plan.trips[target]
    backwards, before = uniform(plan.rng) < 0.3, NONE
    while plan.trips[source].stops:
        row = plan.trips[source].last if backwards else plan.trips[source].first
        site, wanted = plan.visits[row].site, plan.visits[row].kg
        remove_visit(plan, row)
        kg = min(wanted, plan.vehicles[trip.vehicle].capacity - trip.kg, plan.sites[trip.depot].stock_kg)
        if kg > 0:
            before = add_visit(plan, target, before, site, kg)
        if kg < wanted:
            make_pending(plan, site)
    drop_if_empty(plan, target)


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
