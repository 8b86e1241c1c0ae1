"""It opens at 08:00. A is 30 minutes from the depot, and B is 45 from it and 60 from A."""

import pytest

from tests.support.operation import Operation, minute, minutes
from tests.support.scenarios import depot, region, road, scenario, truck


def far(**settings):
    """V leaves at once, rests from 18:00 to 06:00, unloads at 08:00 and is back at 08:30 the day after."""
    return Operation(
        scenario([region("A", 1000)], [road("D-A", 720)], hours="06:00-18:00", overnight=True, **settings)
    )


def times(trip):
    return [f"{time:%d %H:%M}" for time in (trip.depart, *(stop.arrive for stop in trip.stops), trip.return_)]


def test_an_overnight_trip_keeps_its_times_while_it_is_under_way():
    operation = far()
    operation.vehicle("departed", trip="T1")
    for number in (0, 300, 600, 900, 1320, 1380):
        (trip,) = (operation.skip_to(number) if number else operation.schedule).trips
        assert times(trip) == ["15 08:00", "16 08:00", "17 08:30"]
        assert (operation.schedule.overdue, operation.schedule.warnings) == ([], [])
    assert operation.schedule.totals.vehicle_hours == 24.5


def test_a_late_start_moves_an_overnight_trip_by_working_time():
    operation = far()
    operation.vehicle("accepted", trip="T1")
    operation.state.now = minute(50)
    operation.vehicle("departed", trip="T1")
    assert times(operation.close_slot().trips[0]) == ["15 08:50", "16 08:50", "17 09:20"]


def test_an_overnight_trip_is_presumed_to_rest_too():
    operation = far(confirm_deliveries=False)
    operation.skip_to(1380)
    assert operation.region("A").delivered_kg == 0
    operation.skip_to(1440)
    assert operation.region("A").delivered_kg == 1000


def test_a_vehicle_at_rest_is_not_overdue_and_unloads_no_sooner_than_it_wakes():
    operation = Operation(
        scenario([region("A", 1000)], [road("D-A", 590)], hours="06:00-18:00", overnight=True)
    )
    operation.vehicle("departed", trip="T1")
    at_night = operation.skip_to(900)
    assert (at_night.overdue, times(at_night.trips[0])[1]) == ([], "16 06:00")
    assert operation.skip_to(1320).overdue == []
    assert operation.skip_to(1380).overdue == ["V"]


def test_a_vehicle_that_should_be_home_for_the_night_is_overdue():
    operation = Operation(scenario([region("A", 1000)], hours="06:00-09:45"))
    operation.vehicle("delivered", trip="T1", region="A", kg=1000)
    assert operation.skip_to(180).overdue == ["V"]


def test_a_trip_is_not_withdrawn_for_being_unaccepted_at_night():
    operation = Operation(scenario([region("A", 1000)], [road("D-A", 5)], hours="06:00-09:00"))
    for number in (120, 900, 1320):
        schedule = operation.skip_to(number)
        assert ([times(trip)[0] for trip in operation.dispatched], schedule.overdue) == (["16 06:00"], [])
        assert operation.state.dispatch("T1").status == "sent"
    operation.skip_to(1380)
    assert operation.state.dispatch("T1").status == "withdrawn"


def test_no_trip_is_dispatched_before_its_depot_opens():
    operation = Operation(scenario([region("A", 1000)], depots=[depot(hours="10:30-16:00")]))
    assert (operation.dispatched, operation.close_slot().trips[0].state) == ([], "planned")
    assert times(operation.close_slot().trips[0])[0] == f"{operation.dispatched[0].depart:%d} 10:30"


def two_stops(b=None, v=None, **settings):
    """V unloads at A at minute 30 and at B at 120, and is back at 195."""
    regions = [region("A", 500, priority=1), region("B", 500, priority=0.9, **b or {})]
    operation = Operation(scenario(regions, vehicles=[truck(**v or {})], slot_minutes=240, **settings))
    assert [minutes(stop.arrive) for stop in operation.schedule.trips[0].stops] == [30, 120]
    operation.vehicle("departed", trip="T1")
    return operation


def deliver_at(operation, number):
    operation.state.now = minute(number)
    operation.vehicle("delivered", trip="T1", region="A", kg=500)


def test_a_delay_that_breaks_nothing_waits_for_the_next_slot():
    operation = two_stops({"not_after": 150}, hours="06:00-18:00")
    deliver_at(operation, 55)
    assert not operation.state.plan_due


@pytest.mark.parametrize(
    ("rules", "warning"),
    [
        ({"b": {"not_after": 135}}, "will reach B after it closes."),
        ({"b": {"hours": "08:00-10:15"}}, "will reach B after it closes."),
        (
            {"hours": "06:00-11:30"},
            "will be back on 15 Jan at 11:40, after its hours end on 15 Jan at 11:30.",
        ),
        ({"v": {"max_trip_hours": 3.5}}, "will be out for more than its 3.5 hours."),
    ],
)
def test_a_small_delay_that_breaks_a_window_brings_a_warning_at_once(rules, warning):
    operation = two_stops(**rules)
    deliver_at(operation, 55)
    assert operation.state.only_urgent_plan_due
    assert operation.respond().warnings == [f"V, on trip T1, {warning}"]


def test_a_long_delay_calls_off_a_stop_that_will_have_closed():
    operation = two_stops({"not_after": 135})
    deliver_at(operation, 90)
    (told,) = operation.respond().instructions
    assert told.text == "B closes before you can get there. Return to D with 500 kg."
    assert operation.region("B").reason == "too_late"


def test_a_late_return_puts_off_a_trip_that_no_longer_fits_the_day():
    operation = Operation(scenario([region("A", 2000)], hours="06:00-12:00", slot_minutes=240))
    operation.vehicle("accepted", trip="T2")
    deliver = {"trip": "T1", "region": "A", "kg": 1000, "time": minute(30)}
    operation.state.now = minute(140)
    operation.vehicle("delivered", **deliver)
    operation.vehicle("returned", trip="T1")
    assert [times(trip)[0] for trip in operation.respond().trips] == ["16 06:00"]
