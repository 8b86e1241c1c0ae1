"""What a region wants, how much of it a depot and a vehicle could bring, and which units go aboard."""

from typing import Any

import numpy as np

from planner.jit import inlined, inner, signed
from planner.search.annealing.edits import add_units
from planner.search.annealing.plan import Plan
from planner.search.annealing.stock import in_stock, toll
from planner.search.chance import uniform
from planner.search.problem import ROUNDING

# What regions are served up to: their whole need, their floor, or that and what they had before this step.
EVERYTHING, FLOOR, AS_BEFORE = range(3)
BALANCE_CHANCE = 0.5


@inlined
def wanted(plan: Plan, line: Any) -> int:
    header = plan.header[0]
    if line.urgency < header.least_urgency:
        return 0
    units = line.missing
    if header.aim != EVERYTHING:
        units -= line.spare if header.aim == FLOOR else min(line.spare, line.missing_before)
    return int(max(0, min(units, plan.stock[line.item_row])))


@inlined
def wants_more(plan: Plan, region: int) -> bool:
    """Notes the worth of what it wants, and its lightest piece."""
    header, site = plan.header[0], plan.sites[region]
    header.wanted, header.least_kg = 0.0, np.inf
    for row in range(site.first_line, site.end_line if site.missing else site.first_line):
        units = wanted(plan, plan.lines[row])
        if units:
            header.wanted += units * plan.lines[row].worth
            header.least_kg = min(header.least_kg, _piece(plan.lines[row])[0])
    return bool(header.wanted > 0)


@inlined
def room_for(plan: Plan, region: int, depot: int, vehicle: Any, kg: int, ml: int) -> float:
    """The worth that fits in this much space, if it is filled with a like share of each item."""
    bundle = plan.bundles[depot]
    if bundle.seen != plan.header[0].scan or bundle.access != vehicle.access:
        _bundle(plan, region, depot, vehicle.access)
    if bundle.kg <= kg and bundle.ml <= ml:
        return float(bundle.worth)
    if kg < bundle.least_kg or ml < bundle.least_ml:
        return 0.0
    if (kg < bundle.most_kg or ml < bundle.most_ml) and not _any_fits(plan, region, depot, kg, ml):
        return 0.0
    room = kg * (bundle.worth / (bundle.kg + ROUNDING))
    return float(min(room, ml * (bundle.worth / bundle.ml)) if bundle.ml > ml else room)


@inner
def add_most(plan: Plan, row: int, line_row: int, units: int) -> None:
    """As many of these units as the need, the stock and the vehicle allow."""
    visit, line = plan.visits[row], plan.lines[line_row]
    trip = plan.trips[visit.trip]
    if not plan.carries[plan.vehicles[trip.vehicle].access, line.item_row]:
        return
    kg, ml = _space(plan, visit)
    fits = min(float(units), (kg + ROUNDING) / line.kg, (ml + ROUNDING) / line.ml if line.ml else np.inf)
    units = in_stock(plan, trip.depot, line.item_row, min(int(fits), line.missing), visit.release)[0]
    if units > 0 and (units == line.missing or not line.undivided):
        add_units(plan, row, line_row, units)


@inner
def fill(plan: Plan, row: int) -> None:
    """First what is worth most for the space that it takes."""
    header, visit = plan.header[0], plan.visits[row]
    site, trip = plan.sites[visit.site], plan.trips[visit.trip]
    access, (kg, ml) = plan.vehicles[trip.vehicle].access, _space(plan, visit)
    all_kg = all_ml = 0.0
    if site.end_line - site.first_line > 1:
        for line_row in range(site.first_line, site.end_line):
            line = plan.lines[line_row]
            units = _on_offer(plan, line, trip.depot, access, visit.release)[0]
            all_kg, all_ml = all_kg + units * line.kg, all_ml + units * line.ml
    if all_kg > kg or all_ml > ml:
        header.scan += 1
        by_weight = 1.0 if all_ml <= ml else 0.0 if all_kg <= kg else uniform(plan.rng)
        per_kg, per_ml = by_weight / (kg + ROUNDING), (1 - by_weight) / (ml + ROUNDING)
        balance = all_kg > kg and all_ml > ml and uniform(plan.rng) < BALANCE_CHANCE
        for _ in range(site.end_line - site.first_line):
            line_row = _best_unseen(plan, site, trip.depot, per_kg, per_ml)
            line = plan.lines[line_row]
            units = _on_offer(plan, line, trip.depot, access, visit.release)[0]
            all_kg, all_ml = all_kg - units * line.kg, all_ml - units * line.ml
            if balance:
                units = _leaving_room(line, units, _space(plan, visit), (all_kg, all_ml))
            add_most(plan, row, line_row, units)
    for line_row in range(site.first_line, site.end_line):
        add_most(
            plan, row, line_row, _on_offer(plan, plan.lines[line_row], trip.depot, access, visit.release)[0]
        )


@inlined
def _on_offer(plan: Plan, line: Any, depot: int, access: int, by: float) -> tuple[int, float]:
    units = wanted(plan, line)
    if units == 0 or not plan.carries[access, line.item_row]:
        return 0, 0.0
    if plan.header[0].tolled and toll(plan, depot, line.item_row) > plan.header[0].most_toll * line.kg:
        return 0, 0.0
    units, release = in_stock(plan, depot, line.item_row, units, by)
    return (0, 0.0) if units <= 0 or (line.undivided and units < line.missing) else (units, release)


@inner
def _bundle(plan: Plan, region: int, depot: int, access: int) -> None:
    header, site, bundle = plan.header[0], plan.sites[region], plan.bundles[depot]
    bundle.seen, bundle.access, bundle.whole_offer = header.scan, access, np.inf
    bundle.worth = bundle.toll = bundle.release = bundle.most_kg = bundle.most_ml = 0.0
    bundle.kg = bundle.ml = -ROUNDING
    bundle.least_kg = bundle.least_ml = np.inf
    for row in range(site.first_line, site.end_line):
        line = plan.lines[row]
        units, release = _on_offer(plan, line, depot, access, header.stock_by)
        if units:
            bundle.worth += units * line.worth
            bundle.toll += units * toll(plan, depot, line.item_row)
            bundle.kg, bundle.ml = bundle.kg + units * line.kg, bundle.ml + units * line.ml
            bundle.release = max(bundle.release, release)
            kg, ml = _piece(line)
            bundle.least_kg, bundle.least_ml = min(bundle.least_kg, kg), min(bundle.least_ml, ml)
            bundle.most_kg, bundle.most_ml = max(bundle.most_kg, kg), max(bundle.most_ml, ml)


@inlined
def _piece(line: Any) -> tuple[float, float]:
    units = line.missing if line.undivided else 1
    return units * line.kg - ROUNDING / 2, units * line.ml - ROUNDING / 2


@inner
def _any_fits(plan: Plan, region: int, depot: int, kg: int, ml: int) -> bool:
    site = plan.sites[region]
    for row in range(site.first_line, site.end_line):
        line = plan.lines[row]
        piece_kg, piece_ml = _piece(line)
        fits = piece_kg <= kg and piece_ml <= ml
        if fits and _on_offer(plan, line, depot, plan.bundles[depot].access, plan.header[0].stock_by)[0]:
            return True
    return False


@inlined
def _space(plan: Plan, visit: Any) -> tuple[float, float]:
    trip = plan.trips[visit.trip]
    vehicle = plan.vehicles[trip.vehicle]
    return (
        vehicle.capacity_kg - trip.kg + (visit.kg - visit.exact_kg),
        vehicle.capacity_ml - trip.ml + (visit.ml - visit.exact_ml),
    )


@inlined
def _best_unseen(plan: Plan, site: Any, depot: int, per_kg: float, per_ml: float) -> int:
    """Among equals, the item that this depot has most of, so that none runs out long before the others."""
    best, least = signed(site.first_line), np.inf
    for row in range(site.first_line, site.end_line):
        line = plan.lines[row]
        if line.seen != plan.header[0].scan:
            shelved = in_stock(plan, depot, line.item_row, plan.stock[line.item_row], np.inf)[0]
            space = (per_kg * line.kg + per_ml * line.ml) / line.worth
            space *= 1 - 1e-6 * shelved / (1 + plan.stock[line.item_row])
            if space < least:
                best, least = row, space
    plan.lines[best].seen = plan.header[0].scan
    return signed(best)


@inlined
def _leaving_room(line: Any, units: int, space: tuple[float, float], rest: tuple[float, float]) -> int:
    """So few that some of the other lines can fill both the weight and the volume."""
    (kg, ml), (rest_kg, rest_ml) = space, rest
    determinant = line.kg * rest_ml - line.ml * rest_kg
    if abs(determinant) < ROUNDING:
        return units
    own, others = (kg * rest_ml - ml * rest_kg) / determinant, (line.kg * ml - line.ml * kg) / determinant
    return int(min(own, units)) if own > 0 and others > 0 else units
