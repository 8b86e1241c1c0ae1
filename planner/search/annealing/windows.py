"""Fitting a trip into the hours of its vehicle, its depot and its stops. Times are in working time."""

from typing import Any

import numpy as np

from planner.jit import inlined, inner
from planner.search.annealing.calendars import NIGHT, TOLERANCE
from planner.search.annealing.plan import NONE, SCRATCH, Plan
from planner.search.problem import GRACE_HOURS


@inlined
def window_at(plan: Plan, vehicle: Any, site: int, time: float) -> Any:
    """The first that has not closed by then."""
    row = plan.first_window[vehicle.calendar, site]
    while plan.windows[row].closes + TOLERANCE < time:
        row += np.uint32(1)
    return plan.windows[row]


@inlined
def working_time(plan: Plan, vehicle: Any, plan_time: float) -> float:
    """A time of rest counts as the end of that rest."""
    row = plan.first_window[vehicle.calendar, len(plan.sites)]
    while plan.windows[row].closes + plan.windows[row].shift < plan_time:
        row += np.uint32(1)
    return float(max(plan.windows[row].opens, plan_time - plan.windows[row].shift))


@inlined
def last_working_time(plan: Plan, vehicle: Any, plan_time: float) -> float:
    """A time of rest counts as the start of that rest."""
    time = working_time(plan, vehicle, plan_time)
    resting = time + window_at(plan, vehicle, len(plan.sites), time).shift > plan_time + TOLERANCE
    return time - NIGHT if resting else time


@inlined
def turned_round(plan: Plan, vehicle: Any, back: float) -> float:
    """When a vehicle can leave again. The turnaround may take place while it rests."""
    shift = window_at(plan, vehicle, len(plan.sites), back).shift
    return working_time(plan, vehicle, back + shift + plan.header[0].turnaround)


@inner
def fit(plan: Plan, trip: Any, vehicle: Any, ready: float) -> bool:
    """Find a measured trip's earliest times, then its best departure. Says whether it has any."""
    header, earliest = plan.header[0], ready
    trip.ready, trip.start, trip.back, trip.cost, trip.span = ready, np.inf, np.inf, 0.0, np.inf
    if trip.release:
        earliest = max(ready, working_time(plan, vehicle, trip.release))
    while trip.hours <= vehicle.longest_trip + TOLERANCE:
        window = window_at(plan, vehicle, trip.depot, earliest)
        start = max(earliest, window.opens)
        if header.on_slot:
            slots = np.ceil((start + window.shift - GRACE_HOURS - header.slot_start) / header.slot)
            start = header.slot_start + slots * header.slot - window.shift
        waited, latest = _go_early(plan, trip, vehicle, start)
        back = start + waited + trip.hours
        if back == np.inf or back > vehicle.back_by + TOLERANCE:
            return False
        closes, first_wait = window.closes, plan.visits[trip.first].early - start - trip.out_hours
        least_delay = waited + trip.hours - vehicle.longest_trip
        reopens = (
            window_at(plan, vehicle, trip.depot, closes + 2 * TOLERANCE).opens if first_wait > 0 else np.inf
        )
        if start > closes + TOLERANCE or reopens <= start + first_wait:
            earliest = closes + 2 * TOLERANCE
        elif back > window.ends + TOLERANCE:
            earliest = window.ends + 2 * TOLERANCE
        elif start + least_delay > min(latest, closes) + TOLERANCE:
            earliest = max(start + 2 * GRACE_HOURS, min(latest, closes) + 2 * TOLERANCE)
        elif header.on_slot and least_delay > TOLERANCE:
            earliest = start + header.slot
        else:
            trip.start, trip.back, trip.closes = start, back, closes
            trip.ends, trip.span = (
                min(window.ends, vehicle.back_by),
                turned_round(plan, vehicle, back) - start,
            )
            _leave(plan, trip, vehicle, least_delay, 0.0 if header.on_slot else min(waited, latest - start))
            return True
    return False


@inlined
def try_alone(plan: Plan, depot: int, region: int, out_hours: float, hours: float) -> Any:
    """A trip with one stop and no load, outside the plan, ready to be fitted."""
    trip, visit = plan.trips[SCRATCH], plan.visits[SCRATCH]
    trip.depot, trip.first, trip.out_hours, trip.hours, trip.release = depot, SCRATCH, out_hours, hours, 0.0
    visit.site = region
    return trip


@inner
def find_latest(plan: Plan, trip: Any, vehicle: Any) -> None:
    """How late each visit may be, with every visit and later trip still in the window that it has now."""
    back_by = trip.ends
    if trip.after != NONE:
        leaves, turnaround = plan.trips[trip.after].latest, plan.header[0].turnaround
        span = window_at(plan, vehicle, len(plan.sites), trip.back)
        rest = window_at(plan, vehicle, len(plan.sites), leaves).shift - span.shift
        back_by = min(back_by, max(leaves - turnaround, min(span.closes, leaves + rest - turnaround)))
    if trip.fitted and back_by == trip.back_by:
        return
    trip.fitted, trip.back_by = True, back_by
    latest, row = back_by - trip.hours, trip.last
    while row != NONE:
        visit = plan.visits[row]
        visit.late = min(visit.closes, latest + trip.out_hours + visit.offset)
        latest, row = visit.late - trip.out_hours - visit.offset, visit.before
    trip.latest = min(latest, trip.closes)


@inlined
def _go_early(plan: Plan, trip: Any, vehicle: Any, start: float) -> tuple[float, float]:
    """The hours of waiting, and the latest start that misses none of the same windows."""
    waited, latest, row = 0.0, np.inf, trip.first
    while row != NONE and start + waited < np.inf:
        visit = plan.visits[row]
        driven = trip.out_hours + visit.offset
        window = window_at(plan, vehicle, visit.site, start + waited + driven)
        waited = max(waited, window.opens - start - driven)
        visit.early, visit.closes, visit.shift = start + waited + driven, window.closes, window.shift
        latest, row = min(latest, window.closes - driven), visit.after
    return waited, latest


@inlined
def _leave(plan: Plan, trip: Any, vehicle: Any, least_delay: float, most_delay: float) -> None:
    """At the best time that the depot is open. A delay within these bounds does not change the return."""
    depart, window = trip.start, window_at(plan, vehicle, trip.depot, trip.start)
    if most_delay > 0:
        depart += min(max(least_delay, _best_delay(plan, trip, vehicle)), most_delay)
        while depart > window.closes:
            following = window_at(plan, vehicle, trip.depot, window.closes + 2 * TOLERANCE)
            if following.opens > depart:
                depart = window.closes
            else:
                window = following
    trip.depart = depart + window.shift
    trip.cost = vehicle.price * (trip.back - depart) + _waiting_price(plan, trip, depart)


@inlined
def _best_delay(plan: Plan, trip: Any, vehicle: Any) -> float:
    """Leaving later saves the vehicle's waiting, until the loads that it delays cost more."""
    delay, delayed, row = 0.0, 0.0, trip.first
    if trip.weight < vehicle.price:
        return np.inf
    while row != NONE and (row == trip.first or delayed < vehicle.price):
        visit = plan.visits[row]
        delay = visit.early - trip.start - trip.out_hours - visit.offset
        delayed, row = delayed + plan.sites[visit.site].waiting_price * visit.worth, visit.after
    return delay


@inlined
def _waiting_price(plan: Plan, trip: Any, depart: float) -> float:
    price, row = 0.0, trip.first
    while row != NONE and trip.weight > 0:
        visit = plan.visits[row]
        arrival = max(visit.early, depart + trip.out_hours + visit.offset) + visit.shift
        price, row = price + plan.sites[visit.site].waiting_price * visit.worth * arrival, visit.after
    return price
