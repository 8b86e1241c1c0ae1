"""Holds the search's running prices to the checker's, which times a whole plan afresh in plain Python.

Kernels that only kernels call can be reached only with the JIT off, so this runs as a script:
NUMBA_DISABLE_JIT=1 python -m tests.support.twin FIRST_SEED END_SEED
"""

import json
import math
import sys
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from planner.planning.planner import Planner, finish, opening_situation
from planner.planning.problem import search_problem
from planner.planning.timetable import Timetable
from planner.search.annealing.anneal import Cooling, improve
from planner.search.annealing.cover import take
from planner.search.annealing.edits import drop_visit, roll_back
from planner.search.annealing.gathering import gather_all
from planner.search.annealing.genome import COLUMNS, NO_TRIPS, settle, store
from planner.search.annealing.loading import EVERYTHING, wants_more
from planner.search.annealing.recreate import begin_serving
from planner.search.annealing.setting_up import Template
from planner.search.chance import seeded
from planner.search.memetic.routes import routes_of
from tests.support.field import field_scenario
from tests.support.operation import OPENED


def compare(seed, compared):
    case = field_scenario(seed, goods=seed % 3 > 0, hours=seed % 2, horizon_hours=48)
    at = dict(zip(case.sites, np.random.default_rng(seed).uniform(0, 50, (len(case.sites), 2)), strict=True))
    case = replace(case, roads=None, distances_km={(a, b): math.dist(at[a], at[b]) for a in at for b in at})
    situation = opening_situation(case, OPENED)
    travel, checker = Planner(case).travel(situation)
    problem = search_problem(Timetable(situation, travel))
    if not len(problem.fleet) or not (template := Template(problem, [])).whole.units.any():
        return
    plan = template.empty_plan(template.whole, seeded(seed), np.zeros(1, np.bool_))
    nearby, genome = template.neighbourhood(template.whole, None), np.zeros((5000, COLUMNS), np.int64)

    def running_cost():
        return (plan.vehicles["cost"] - plan.vehicles["steering"]).sum()

    def hold_to_the_checker():
        routes = routes_of(genome[: store(plan, genome)], problem, template.geography)
        schedule = finish(Timetable(situation, travel), routes, checker).schedule
        assert len(schedule.trips) == len(routes), seed
        cost = schedule.totals.cost + case.prices.waiting * schedule.totals.waiting
        assert running_cost() == pytest.approx(cost, rel=2e-3, abs=0.5), seed
        assert plan.header[0].cost == pytest.approx(plan.vehicles["cost"].sum(), abs=1e-6), seed
        assert plan.header[0].unmet == pytest.approx(
            plan.lines["missing"] @ plan.lines["unmet_price"], abs=1e-3
        ), seed
        compared["plans"] += 1

    improve(plan, nearby, NO_TRIPS, nearby.regions, Cooling(25, 50.0, 1.0, False), genome)
    hold_to_the_checker()
    plan.header[0].aim, plan.lots["toll"] = EVERYTHING, 0
    for region in nearby.regions[:3].tolist():
        while row := plan.sites[region].first_visit:
            drop_visit(plan, row)
        begin_serving(plan, region, await_stock=True)
        if not (settle(plan) and wants_more(plan, region)):
            continue
        gather_all(plan, nearby, region)
        for offer in plan.offers[: plan.header[0].offers]:
            before, worth, waits = running_cost(), _missing_worth(plan), _waits(plan, offer)
            assert take(plan, region, offer), seed
            if not plan.header[0].faults:
                hold_to_the_checker()
                if not (waits or _waits(plan, offer) or (case.settings.reload_anywhere and offer.trip)):
                    price = offer.fixed + offer.per_worth * (worth - _missing_worth(plan))
                    assert running_cost() - before == pytest.approx(price, rel=1e-4, abs=1e-3), (seed, offer)
                    compared["offers with hours" if problem.hours else "offers"] += 1
            compared["faults"] += int(plan.header[0].faults)
            roll_back(plan)
            assert running_cost() == pytest.approx(before), seed


def _missing_worth(plan):
    return plan.lines["missing"] @ plan.lines["worth"]


def _waits(plan, offer):
    """Where a vehicle waits or rests, an offer's price is only an estimate."""
    row, waits = plan.vehicles[offer.vehicle].first, False
    while row and plan.header[0].timed:
        trip = plan.trips[row]
        waits |= abs(trip.back - trip.ready - trip.hours) > 1e-6 or plan.visits[trip.last].shift > 0
        waits |= (
            bool(plan.header[0].on_slot) or abs(trip.span - trip.hours - plan.header[0].turnaround) > 1e-6
        )
        row = trip.after
    return waits


if __name__ == "__main__":
    compared = Counter()
    for seed in range(*map(int, sys.argv[1:])):
        compare(seed, compared)
    print(json.dumps(compared))
