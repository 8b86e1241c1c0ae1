"""The best score of a tiny problem, by trying every plan. Loads are whole units of `unit_kg`."""

import itertools
import math
from functools import cache


def best_score(problem, unit_kg):
    p, depots = problem, range(len(problem.stock_kg))
    regions = range(len(depots), len(p.need_kg))

    def departure(ready):
        return math.ceil(ready / p.slot - 1e-6) * p.slot if p.depart_on_slot else ready

    def loads(need, most):
        for length in range(1, len(regions) + 1):
            for order in itertools.permutations([r for r in regions if need[r]], length):
                for units in itertools.product(*(range(1, need[r] + 1) for r in order)):
                    if sum(units) <= most:
                        yield list(zip(order, units, strict=True))

    def begin(vehicle, need, stock):
        if vehicle == len(p.depot):
            return sum(p.unmet_price[r] * unit_kg * need[r] for r in regions)
        home = p.depot[vehicle]
        best = go_on(vehicle, home, 0.0, need, stock)
        if p.reload_anywhere and p.stock_kg[home] < p.need_kg.sum():
            km = p.km[p.profile[vehicle]]
            for depot in depots:
                hours = (
                    min(float(km[home, r]) + float(km[r, depot]) for r in regions) * p.hours_per_km[vehicle]
                    + p.service
                )
                best = min(
                    best,
                    p.hourly_price[vehicle] * hours
                    + go_on(vehicle, depot, departure(hours + p.turnaround), need, stock),
                )
        return best

    @cache
    def go_on(vehicle, depot, start, need, stock):
        km, pace = p.km[p.profile[vehicle]].astype(float), p.hours_per_km[vehicle]
        best = begin(vehicle + 1, need, stock)
        for stops in loads(need, min(p.capacity_kg[vehicle] // unit_kg, stock[depot])):
            site, clock, waiting, left, shelves = depot, start - p.service, 0.0, list(need), list(stock)
            for region, units in stops:
                site, clock = region, clock + p.service + km[site, region] * pace
                waiting += p.waiting_price[region] * units * unit_kg * clock
                left[region] -= units
                shelves[depot] -= units
            for end in (depots if p.reload_anywhere else [depot]) if clock <= p.horizon else []:
                back = clock + p.service + km[site, end] * pace
                rest = go_on(
                    vehicle, end, round(departure(back + p.turnaround), 9), tuple(left), tuple(shelves)
                )
                best = min(best, waiting + p.hourly_price[vehicle] * (back - start) + rest)
        return best

    return begin(0, tuple((p.need_kg // unit_kg).tolist()), tuple((p.stock_kg // unit_kg).tolist()))
