"""Who goes short, and why."""

from dataclasses import replace

import pytest

from planner.model.base import InputError
from planner.planning.planner import NOT_THE_PAPERS, Planner, opening_situation
from planner.search.options import SearchOptions
from tests.support.field import with_goods
from tests.support.operation import OPENED, Operation
from tests.support.scenarios import depot, region, scenario, truck

PAPER = SearchOptions("paper", generations=3, threads=1)


def case(a=None, v=None, d=None, arrivals=(), **settings):
    regions = [region("A", needs={"water": 10, "tents": 2}, **a or {})]
    depots = [depot(**{"stock": {"water": 10, "tents": 2}} | (d or {}))]
    return with_goods(scenario(regions, None, [truck(**v or {})], depots, **settings), arrivals=arrivals)


@pytest.mark.parametrize(
    ("rules", "water", "tents"),
    [
        ({"d": {"stock": {"water": 10}}}, None, "no_stock"),
        ({"v": {"carries": "water"}}, None, "no_suitable_vehicle"),
        ({"v": {"kg": 50}}, None, "no_suitable_vehicle"),
        ({"v": {"volume_m3": 0.25}}, None, "no_suitable_vehicle"),
        ({"a": {"served_by": "boat"}, "d": {"stock": {"water": 10}}}, "no_suitable_vehicle", "no_stock"),
        ({"hours": "08:00-09:00"}, "out_of_hours", "out_of_hours"),
        ({"hours": "06:00-18:00", "a": {"hours": "20:00-22:00"}}, "out_of_hours", "out_of_hours"),
        ({"hours": "06:00-18:00", "d": {"hours": "20:00-22:00"}}, "out_of_hours", "out_of_hours"),
        ({"v": {"max_trip_hours": 1}}, "out_of_hours", "out_of_hours"),
        ({"a": {"not_after": 20}}, "too_late", "too_late"),
        ({"a": {"not_before": 3000}}, "beyond_horizon", "beyond_horizon"),
        ({"v": {"not_before": 9000}}, "beyond_horizon", "beyond_horizon"),
        ({"hours": "14:00-18:00", "horizon_hours": 4}, "beyond_horizon", "beyond_horizon"),
        ({"d": {"stock": {"water": 10}}, "arrivals": [("D", "tents", 2, 3000)]}, None, "beyond_horizon"),
    ],
)
def test_each_item_has_its_own_reason(rules, water, tents):
    items = Operation(case(**rules)).region("A").items
    assert (items["water"].reason, items["tents"].reason) == (water, tents)


def short_of_water(fairness=0.5, **b):
    regions = [
        region("A", needs={"water": 40}, priority=1),
        region("B", needs={"water": 40}, priority=0.1, **b),
    ]
    return with_goods(scenario(regions, depots=[depot(stock={"water": 40})], fairness=fairness))


def unmet(schedule):
    return [region.items["water"].unmet for region in schedule.regions]


@pytest.mark.parametrize(
    "options", [PAPER, SearchOptions(generations=2, threads=1)], ids=["paper", "memetic"]
)
@pytest.mark.parametrize(("fairness", "short"), [(0, [0, 40]), (0.5, [10, 30]), (1, [20, 20])])
def test_fairness_says_who_goes_short(options, fairness, short):
    case = short_of_water(fairness)
    assert unmet(Planner(case).plan(opening_situation(case, OPENED), options).schedule) == short


def test_fair_shares_are_counted_from_the_start_of_the_operation():
    operation = Operation(short_of_water(fairness=1))
    operation.vehicle("delivered", trip="T1", region="A", items={"water": 30})
    operation.vehicle("returned", trip="T1")
    operation.report("stock", id="1", depot="D", item="water", received=20)
    assert unmet(operation.close_slot()) == [10, 10]


def test_shares_stay_fair_while_stock_trickles_in():
    operation = Operation(replace(short_of_water(), depots={"D": depot(stock={"water": 8})}))
    for slot in range(1, 6):
        for trip in operation.dispatched:
            for stop in trip.stops:
                operation.vehicle("delivered", trip=trip.id, region=stop.region, items=stop.items)
            operation.vehicle("returned", trip=trip.id)
        operation.report("stock", id=str(slot), depot="D", item="water", received=8)
        operation.skip_to(60 * slot)
    assert [operation.state.delivered(name)["water"] for name in "AB"] == [30, 10]


def test_the_papers_solver_obeys_goods_and_served_by():
    regions = [region("A", needs={"water": 10, "tents": 4}), region("B", needs={"water": 5}, served_by="van")]
    fleet = [truck(volume_m3=0.6, carries="tents"), truck("W", carries="water", type="van", cost=900)]
    case = with_goods(scenario(regions, vehicles=[*fleet, truck("X", carries="water", cost=1)]))
    schedule = Planner(case).plan(opening_situation(case, OPENED), PAPER).schedule
    assert [trip.load for trip in schedule.trips if trip.vehicle == "V"] == [{"tents": 2}] * 2
    assert {trip.vehicle for trip in schedule.trips if "B" in dict(trip.drops)} == {"W"}
    assert schedule.totals.unmet_kg == 0


@pytest.mark.parametrize(
    ("rules", "name"),
    [
        ({"hours": "6-18"}, "hours"),
        ({"d": {"hours": "6-18"}}, "hours"),
        ({"a": {"not_before": 0}}, "not_before"),
        ({"v": {"not_after": 600}}, "not_after"),
        ({"v": {"max_trip_hours": 8}}, "max_trip_hours"),
        ({"arrivals": [("D", "tents", 2, 60)]}, "arrives"),
        ({"split_loads": False}, "split_loads"),
    ],
)
def test_the_papers_solver_refuses_a_rule_by_its_name(rules, name):
    with pytest.raises(InputError, match=f"this scenario's {name}\\."):
        Planner(case(**rules)).plan(opening_situation(case(**rules), OPENED), PAPER)


def test_hours_that_come_with_a_report_do_not_stop_the_papers_operation():
    operation = Operation(case())
    operation.options = PAPER
    operation.vehicle("available", "W", depot="D", capacity_kg=500, speed_kmh=60, hours="6-18")
    assert operation.replan().warnings == [NOT_THE_PAPERS]
