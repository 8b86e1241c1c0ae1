"""A plan is made without a rule, and checked with it.

V leaves at 08:00 with 10 cans and 2 tents, unloads at A at 08:30 and is back at 09:30.
"""

from dataclasses import replace
from functools import cache

import pytest

from planner.planning.checker import InvalidPlan
from planner.planning.planner import Planner, opening_situation
from planner.search.options import SearchOptions
from tests.support.field import with_goods
from tests.support.operation import OPENED
from tests.support.scenarios import depot, region, scenario, truck

GOODS = {"water": 10, "tents": 2}


def situation(a=None, v=None, d=None, arrivals=(), **settings):
    regions, depots = [region("A", **{"needs": GOODS} | (a or {}))], [depot(**{"stock": GOODS} | (d or {}))]
    case = with_goods(scenario(regions, None, [truck(**v or {})], depots, **settings), arrivals=arrivals)
    return opening_situation(case, OPENED)


@cache
def plan():
    return Planner(situation().scenario).plan(situation(), SearchOptions(generations=1)).schedule


def check(now, **changes):
    checker = replace(Planner(now.scenario).travel(now)[1], situation=now)
    return checker.check([trip.model_copy(update=changes) for trip in plan().trips], plan().regions)


def test_rules_that_are_only_just_kept_are_no_fault():
    rules = {"not_before": 0, "not_after": 90, "max_trip_hours": 1.5, "volume_m3": 0.81, "cost_per_km": 2}
    now = situation({"not_before": 30, "not_after": 30}, rules, {"hours": "07:00-08:00"}, hours="08:00-09:30")
    assert check(now, return_km=30).cost == 150 + 120


@pytest.mark.parametrize(
    ("rules", "fault"),
    [
        ({"v": {"volume_m3": 0.8}}, "over its vehicle's volume"),
        ({"v": {"carries": "water"}}, "carries tents"),
        ({"a": {"served_by": "boat"}}, "does not serve"),
        ({"a": {"needs": {"water": 100, "tents": 1}}}, "more than it needs"),
        ({"a": {"needs": GOODS | {"medicine": 1}}}, "shortfall stated wrongly"),
        ({"d": {"stock": {"water": 100, "tents": 1}}}, "more than its stock"),
        ({"d": {"stock": {"water": 10}}, "arrivals": [("D", "tents", 2, 5)]}, "more than its stock"),
        ({"hours": "08:05-18:00"}, "at D out of hours"),
        ({"hours": "06:00-09:25"}, "out after its vehicle's hours"),
        ({"hours": "06:00-09:25", "overnight": True}, "wrong time at D"),
        ({"v": {"hours": "06:00-09:25"}, "hours": "06:00-18:00"}, "out after its vehicle's hours"),
        ({"d": {"hours": "08:05-18:00"}}, "at D out of hours"),
        ({"a": {"hours": "08:35-18:00"}}, "at A out of hours"),
        ({"a": {"not_before": 35}}, "at A out of hours"),
        ({"a": {"not_after": 25}}, "at A out of hours"),
        ({"a": {"service_minutes": 35}}, "wrong time at D"),
        ({"v": {"not_before": 5}}, "not available"),
        ({"v": {"not_after": 85}}, "not available"),
        ({"v": {"max_trip_hours": 1.4}}, "longest trip"),
    ],
)
def test_a_broken_rule_is_caught(rules, fault):
    with pytest.raises(InvalidPlan, match=fault):
        check(situation(**rules))


def test_a_planned_trip_may_not_leave_before_its_stock_is_due():
    now = situation(d={"stock": {"water": 10}}, arrivals=[("D", "tents", 2, 5)])
    with pytest.raises(InvalidPlan, match="more than its stock"):
        check(now, state="planned", awaits_stock=True)


def test_a_stop_must_weigh_what_its_items_do():
    with pytest.raises(InvalidPlan, match="wrong weight"):
        check(situation(), stops=[plan().trips[0].stops[0].model_copy(update={"kg": 300})])


def test_a_need_that_must_go_whole_may_not_be_split():
    now = situation(
        {"needs": {"water": 12, "tents": 2}}, d={"stock": {"water": 12, "tents": 2}}, split_loads=False
    )
    with pytest.raises(InvalidPlan, match="only a part of its water"):
        check(now)
