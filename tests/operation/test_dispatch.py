"""Unless a test says otherwise, V takes 1,000 kg to A and then 1,000 kg to B:

minute   0      30       90     120     165      240
         leave  at A     back   leave   at B     back
"""

import itertools

import pytest

from planner.operation.fold import fold
from planner.operation.state import State
from tests.support.operation import Operation, minute, minutes
from tests.support.scenarios import depot, region, road, scenario, truck


@pytest.fixture
def operation():
    return Operation(scenario(depots=[depot(stock_kg=5000)]))


def outline(schedule):
    return [(trip.id, trip.state, minutes(trip.depart), *trip.drops) for trip in schedule.trips]


def test_a_dispatched_trip_holds_while_the_horizon_slides(operation):
    assert outline(operation.schedule) == [
        ("T1", "dispatched", 0, ("A", 1000)),
        ("T2", "planned", 120, ("B", 1000)),
    ]
    operation.report("casualty", region="B", affected=10, severe=10)
    assert outline(operation.close_slot()) == [
        ("T1", "dispatched", 60, ("A", 1000)),
        ("T2", "planned", 180, ("B", 1000)),
    ]
    assert operation.region("A").delivered_kg == 0


def test_a_closure_changes_a_dispatched_trips_path_and_times_only(operation):
    operation.report("road", road="D-A", closed=True)
    trip = operation.replan().trips[0]
    assert (trip.id, trip.drops, trip.stops[0].roads, minutes(trip.stops[0].arrive)) == (
        "T1",
        [("A", 1000)],
        ["D-B", "A-B"],
        105,
    )


IMPOSSIBLE = {
    "cut off": lambda o: [o.report("road", road=name, closed=True) for name in ("D-A", "A-B")],
    "cancelled": lambda o: o.report("demand", id="1", region="A", kg=-1),
    "stock lost": lambda o: o.report("stock", depot="D", kg=999),
    "off duty": lambda o: o.vehicle("unavailable"),
    "smaller vehicle": lambda o: o.vehicle("available", capacity_kg=500),
}


@pytest.mark.parametrize(
    "news", [*IMPOSSIBLE.values(), lambda o: o.vehicle("refused", trip="T1")], ids=[*IMPOSSIBLE, "refused"]
)
def test_a_trip_that_has_become_impossible_is_withdrawn(operation, news):
    news(operation)
    assert "T1" not in [trip.id for trip in operation.replan().trips]
    assert "T1" not in operation.state.open_trips


@pytest.mark.parametrize("news", IMPOSSIBLE.values(), ids=IMPOSSIBLE)
def test_a_plan_that_news_overtook_is_not_published(operation, news):
    operation.vehicle("refused", trip="T1")
    operation.vehicle("available")
    operation.send("control", command="replan")
    plan = operation.search()
    news(operation)
    assert (operation.apply(plan), operation.state.version, operation.state.plan_due) == ("stale", 1, True)
    assert (operation.apply(operation.search()), operation.state.version) == ("accepted", 2)


def test_the_first_plan_for_a_version_wins(operation):
    operation.send("control", command="replan")
    first = operation.search()
    operation.report("demand", id="1", region="B", kg=5)
    second = operation.search()
    assert [operation.apply(first), operation.apply(second)] == ["accepted", "duplicate"]
    assert operation.schedule == first.schedule


def test_a_trips_events_count_once_in_any_order():
    events = [
        ("accepted", {"time": minute(0)}),
        ("departed", {"time": minute(1)}),
        ("delivered", {"time": minute(31), "region": "A", "kg": 700}),
        ("delivered", {"time": minute(31), "region": "A", "kg": 700}),
        ("returned", {"time": minute(58)}),
    ]
    for order in itertools.permutations(events):
        operation = Operation(scenario(depots=[depot(stock_kg=5000)]))
        operation.close_slot()
        for event, details in order:
            operation.vehicle(event, trip="T1", **details)
        schedule = operation.replan()
        assert (operation.region("A").delivered_kg, operation.state.stock_kg("D")) == (700, 4300)
        assert sum(trip.load_kg for trip in schedule.trips) == 1300
        assert minutes(schedule.trips[0].depart) == 88


def test_a_trip_under_way_shows_what_is_done_and_a_late_one_delays_the_next(operation):
    operation.vehicle("departed", trip="T1")
    operation.close_slot()
    operation.vehicle("delivered", trip="T1", region="A", kg=1000, time=minute(55))
    first, second = operation.replan().trips
    assert (first.stops[0].done, minutes(first.return_), minutes(second.depart)) == (True, 115, 145)


def test_a_trip_under_way_that_can_reach_no_stop_is_recalled_with_its_load(operation):
    operation.vehicle("departed", trip="T1")
    IMPOSSIBLE["cut off"](operation)
    operation.report("demand", id="1", region="B", kg=-1000)
    assert outline(operation.replan()) == []
    assert [told.text for told in operation.schedule.instructions] == [
        "A cannot be reached. Return to D with 1,000 kg."
    ]
    assert (operation.region("A").reason, operation.state.stock_kg("D")) == ("unreachable", 4000)
    operation.vehicle("returned", trip="T1")
    assert operation.state.stock_kg("D") == 5000


def test_a_vehicle_with_no_way_home_gets_no_more_trips(operation):
    operation.vehicle("delivered", trip="T1", region="A", kg=1000)
    IMPOSSIBLE["cut off"](operation)
    assert [(trip.id, trip.return_roads) for trip in operation.replan().trips] == [("T1", [])]


def test_a_breakdown_returns_the_load_to_the_need_and_a_late_delivery_still_counts(operation):
    operation.vehicle("departed", trip="T1")
    operation.vehicle("unavailable")
    operation.close_slot()
    assert (operation.region("A").unmet_kg, operation.region("A").reason) == (1000, "no_vehicle")
    operation.vehicle("delivered", trip="T1", region="A", kg=400)
    operation.replan()
    assert operation.region("A").unmet_kg == 600


def test_without_confirmation_a_silent_vehicle_runs_on_time_and_a_report_corrects_that():
    operation = Operation(scenario(confirm_deliveries=False))
    delivered = [sum(r.delivered_kg for r in operation.close_slot().regions) for _ in range(4)]
    assert (delivered, operation.schedule.trips) == ([1000, 1000, 2000, 2000], [])
    operation.vehicle("delivered", trip="T1", region="A", kg=900)
    assert [trip.drops for trip in operation.replan().trips] == [[("A", 100)]]


def test_a_new_vehicle_joins_with_its_columns(operation):
    assert operation.vehicle("available", "W", depot="D") == "rejected"
    assert "capacity_kg is required" in operation.reason
    assert operation.vehicle("available", "W", depot="D", capacity_kg=1000, speed_kmh=60) == "accepted"
    operation.replan()
    assert {trip.vehicle for trip in operation.dispatched} == {"V", "W"}


@pytest.mark.parametrize(
    ("vehicle", "details", "reason"),
    [
        ("W", {}, "belongs to another vehicle"),
        ("X", {}, "unknown vehicle"),
        ("V", {"trip": "T9"}, "unknown trip"),
        ("V", {"region": "Z"}, "unknown region"),
        ("V", {"kg": 1001}, "more than the 1,000 kg"),
    ],
)
def test_an_impossible_delivery_is_rejected(vehicle, details, reason):
    operation = Operation(scenario([region("A", 1000)], [road("D-A", 30)], [truck(), truck("W", cost=900)]))
    assert (
        operation.vehicle("delivered", vehicle, **{"trip": "T1", "region": "A", "kg": 5} | details)
        == "rejected"
    )
    assert reason in operation.reason
    assert operation.state.delivered("A").total() == 0


def test_the_same_log_gives_the_same_state(operation):
    operation.vehicle("departed", trip="T1")
    operation.report("road", road="D-B", traffic=80)
    operation.close_slot()
    replayed = State.of(operation.state.scenario)
    for entry in operation.log:
        fold(replayed, entry)
    assert replayed == operation.state
