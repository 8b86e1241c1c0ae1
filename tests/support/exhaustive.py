"""The best score of a tiny scenario, by trying every plan. It shares no code with the search or planning.

Times are minutes after the opening. Plain cargo moves in whole tonnes. Where there are hours, every time in
the scenario must lie on a grid: some best plan then leaves on that grid too, so trying those is exact.
"""

import itertools
import math
from datetime import UTC, datetime
from functools import cache

OPENING = datetime(2027, 1, 4, 5, tzinfo=UTC)
DAYS = range(-1, 8)
ALWAYS = [(-math.inf, math.inf)]


def best_score(case, grid_minutes=None):
    """Without a grid, each vehicle leaves as soon as it can."""
    settings, prices, fleet = case.settings, case.prices, list(case.vehicles.values())
    lines = [
        (region, case.items[item], units // _batch(item))
        for region in case.regions.values()
        for item, units in (region.needs | {"cargo": region.demand_kg}).items()
        if units
    ]
    tonnes = [r.priority * item.urgency * item.kg_per_unit * _batch(item.id) / 1000 for r, item, _ in lines]
    lots, km = _lots(case, lines), _shortest_km(case)
    floors = _floors(case, lines, lots)

    def departure(ready):
        slot = settings.slot_minutes
        return math.ceil(ready / slot - 1e-9) * slot if settings.depart_on_slot else ready

    @cache
    def loads(number, need):
        """Each with the orders in which its regions can be called at."""
        return [
            (load, list(itertools.permutations({lines[n][0].id for n, units in enumerate(load) if units})))
            for load in itertools.product(*(range(units + 1) for units in need))
            if _fits(fleet[number], lines, load)
        ]

    @cache
    def trip(number, sites, depart):
        return _trip(case, km, fleet[number], sites, depart)

    @cache
    def drawn(stock, depot, depart, load):
        """From the lots that came last, which leaves most for other vehicles' earlier trips."""
        left = list(stock)
        for (_, item, _), units in zip(lines, load, strict=True):
            for n, (arrives, at, of, _) in enumerate(lots):
                if (at, of) == (depot, item.id) and arrives <= depart:
                    taken = min(units, left[n])
                    left[n], units = left[n] - taken, units - taken
            if units:
                return None
        return tuple(left)

    def begin(number, need, stock):
        if number < len(fleet):
            return go_on(number, fleet[number].depot, 0, need, stock)
        if any(line[2] - left < floor for line, left, floor in zip(lines, need, floors, strict=True)):
            return math.inf
        return prices.unmet * sum(worth * left for worth, left in zip(tonnes, need, strict=True))

    @cache
    def go_on(number, depot, depart, need, stock):
        best = begin(number + 1, need, stock)
        if depart > 60 * settings.horizon_hours or not any(need):
            return best
        if grid_minutes:
            best = min(best, go_on(number, depot, departure(depart + grid_minutes), need, stock))
        ends = list(case.depots) if settings.reload_anywhere else [depot]
        for load, orders in loads(number, need):
            if (shelves := drawn(stock, depot, depart, load)) is None:
                continue
            left = tuple(units - taken for units, taken in zip(need, load, strict=True))
            if any(load):
                ways = [(depot, *order, end) for order in orders for end in ends]
            else:  # an empty vehicle may move to another depot, by way of one region
                ways = [
                    (depot, via, end) for via in case.regions for end in ends if end != depot and not depart
                ]
            for sites in ways:
                if timed := trip(number, sites, depart):
                    arrivals, back, cost = timed
                    waiting = sum(tonnes[n] * q * arrivals[lines[n][0].id] for n, q in enumerate(load) if q)
                    ready = round(departure(back + settings.turnaround_minutes), 9)
                    rest = go_on(number, sites[-1], ready, left, shelves)
                    best = min(best, cost + prices.waiting * waiting / 60 + rest)
        return best

    return begin(0, tuple(units for *_, units in lines), tuple(units for *_, units in lots))


def _batch(item):
    return 1000 if item == "cargo" else 1


def _lots(case, lines):
    """Rows of (arrives, depot, item, batches), the latest first."""
    items = {item.id for _, item, _ in lines}
    rows = [(0, depot, item, case.first_stock(depot, item)) for depot in case.depots for item in items]
    rows += [(lot.arrives, lot.depot, lot.item, lot.quantity) for lot in case.arrivals]
    return sorted(((*row, item, units // _batch(item)) for *row, item, units in rows), reverse=True)


def _floors(case, lines, lots):
    """For cases in which only stock is short. Stock that no vehicle at its depot can carry meets no need."""

    def share(item):
        depots = {v.depot for v in case.vehicles.values() if _fits(v, [(None, item, 1)], [1])}
        stock = sum(units for _, depot, of, units in lots if of == item.id and depot in depots)
        return min(1, stock / sum(units for _, of, units in lines if of == item))

    due = [case.settings.fairness * share(item) * units for _, item, units in lines]
    up = [math.ceil(units - 1e-9) if units >= 0.5 else 0 for units in due]

    def enough_to_round_up(item):
        asked = [(units, floor) for (_, of, units), floor in zip(lines, up, strict=True) if of == item]
        return sum(floor for _, floor in asked) <= share(item) * sum(units for units, _ in asked) + 1e-9

    return [up[n] if enough_to_round_up(item) else int(due[n] + 1e-9) for n, (_, item, _) in enumerate(lines)]


def _fits(vehicle, lines, load):
    aboard = [
        (item, units * _batch(item.id)) for (_, item, _), units in zip(lines, load, strict=True) if units
    ]
    return (
        all(not vehicle.carries or item.id in vehicle.carries for item, _ in aboard)
        and sum(item.kg_per_unit * units for item, units in aboard) <= vehicle.capacity_kg
        and sum(item.m3_per_unit * units for item, units in aboard) <= (vehicle.volume_m3 or math.inf)
    )


def _shortest_km(case):
    """Over one-way roads between sites."""
    km = {(a, b): 0 if a == b else math.inf for a in case.sites for b in case.sites}
    km |= {(road.origin, road.target): road.length_km for road in case.roads.values()}
    for via, a, b in itertools.product(case.sites, repeat=3):
        km[a, b] = min(km[a, b], km[a, via] + km[via, b])
    return km


@cache
def _spans(hours):
    if not hours:
        return ALWAYS
    spans = []
    for span in hours.split("|"):
        opens, closes = (60 * (int(time[:2]) - OPENING.hour) + int(time[3:]) for time in span.split("-"))
        spans += [(opens + 1440 * day, closes + 1440 * (day + (closes < opens))) for day in DAYS]
    return sorted(spans)


def _bounds(of):
    return [(of.not_before or 0, math.inf if of.not_after is None else of.not_after)]


def _first_open(time, *calendars):
    """The first moment from `time` on that lies in a span of each."""
    moments = {time, *(opens for spans in calendars for opens, _ in spans if opens > time)}
    open_then = (t for t in sorted(moments) if all(any(a <= t <= b for a, b in spans) for spans in calendars))
    return next(open_then, math.inf)


def _after(spans, time, minutes):
    """When so much work is done, if it is done only within the spans."""
    for opens, closes in spans:
        if closes >= time:
            time = max(time, opens)
            if time + minutes <= closes:
                return time + minutes
            minutes -= closes - time
    return math.inf


def _trip(case, km, vehicle, sites, depart):
    """When unloading starts at each region, the return and the cost. None if the trip breaks a rule."""
    settings, shifts = case.settings, _spans(vehicle.hours or case.settings.hours)
    if _first_open(depart, shifts, _bounds(vehicle), _spans(case.depots[sites[0]].hours)) != depart:
        return None
    if not settings.overnight:
        shifts = [(opens, closes) for opens, closes in shifts if opens <= depart <= closes]
    clock, arrivals = depart, {}
    for origin, target in itertools.pairwise(sites):
        clock = _after(shifts, clock, 60 * km[origin, target] / vehicle.speed_kmh)
        if region := case.regions.get(target):
            if region.served_by and vehicle.type not in region.served_by:
                return None
            arrivals[target] = _first_open(clock, shifts, _spans(region.hours), _bounds(region))
            service = settings.service_minutes if region.service_minutes is None else region.service_minutes
            clock = _after(shifts, arrivals[target], service)
    if max(arrivals.values()) > 60 * settings.horizon_hours or not clock <= _bounds(vehicle)[0][1]:
        return None
    hours = sum(max(0, min(closes, clock) - max(opens, depart)) for opens, closes in shifts) / 60
    if clock == math.inf or hours > (vehicle.max_trip_hours or math.inf):
        return None
    driven = sum(km[leg] for leg in itertools.pairwise(sites))
    cost = hours * (vehicle.cost_per_hour + case.prices.vehicle_hour) + driven * vehicle.cost_per_km
    return arrivals, clock, cost
