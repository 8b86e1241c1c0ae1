"""Whose word stands, and when it was said."""

import itertools

import pytest

from planner.formats.messages import decode
from planner.model.events import RoadReport
from tests.support.operation import Operation, minute
from tests.support.scenarios import depot, region, road, scenario, truck


@pytest.fixture
def operation():
    operation = Operation(scenario(depots=[depot(stock_kg=5000)]))
    operation.state.now = minute(600)
    return operation


def say(operation, source, closed, **more):
    return operation.apply(RoadReport(road="D-B", closed=closed, **more), source)


@pytest.mark.parametrize(
    ("words", "closed"),
    [
        ([("police", True), ("tts/g1", False)], True),
        ([("tts/g1", True), ("tts/g2", False)], True),
        ([("tts/g1", True), ("tts/g1", False)], False),
        ([("tts/g1", True), ("tts/g2", True), ("tts/g1", False)], True),
        ([("tts/g1", True), ("police", True), ("crew", False)], False),
        ([("police", True), ("crew", False), ("tts/g1", True)], True),
    ],
)
def test_a_device_lifts_its_own_closure_and_a_person_all(words, closed):
    for order in itertools.permutations(enumerate(words)):
        operation = Operation(scenario())
        for number, word in order:
            say(operation, *word, time=minute(number - 10))
        assert bool(operation.state.closed_roads()) == closed


def test_an_automatic_report_lifts_neither_anothers_closure_nor_the_maps():
    operation = Operation(scenario(roads=[road("D-A", 30), road("D-B", 45, closed=True)]))
    say(operation, "probe", False, automatic=True)
    assert operation.state.closed_roads() == {"D-B"}
    say(operation, "probe", False)
    assert operation.state.closed_roads() == set()


REPORTS = {
    "road": ("report/x/road", {"road": "D-B", "closed": False}, {"closed": True}),
    "casualty": ("report/x/casualty", {"region": "A", "affected": 1}, {"affected": 2}),
    "count": ("report/x/stock", {"depot": "D", "kg": 1}, {"kg": 2}),
    "breakdown": ("vehicle/V/status", {"event": "available"}, {"event": "unavailable"}),
}


@pytest.mark.parametrize(("topic", "first", "change"), REPORTS.values(), ids=REPORTS)
@pytest.mark.parametrize(
    "times", [(None, 188), (None, "2007-05-06T12:00:00Z"), (minute(604), None), (minute(604), minute(600))]
)
def test_an_absurd_clock_counts_from_arrival_and_a_fast_one_blocks_nothing(
    operation, topic, first, change, times
):
    operation.send(topic, **first, time=times[0])
    assert operation.send(topic, **first | change, time=times[1]) == "accepted"


@pytest.mark.parametrize(("topic", "first", "change"), REPORTS.values(), ids=REPORTS)
def test_what_is_set_aside_is_told_to_its_sender_and_the_coordinator(operation, topic, first, change):
    operation.send(topic, **first)
    assert operation.send(topic, **first | change, time=minute(180)) == "stale"
    assert "2027-01-15T11:00:00+00:00" in operation.reason
    assert operation.reason in operation.state.notices[-1].text


@pytest.mark.parametrize("time", ["", ', "time": 188', ', "time": "2099-01-01T00:00:00Z"'])
def test_a_retained_report_with_no_true_time_is_old(operation, time):
    say(operation, "police", True)
    source, _, (report,), _ = decode(
        "report/x/road", b'{"road": "D-B", "closed": false%b}' % time.encode(), True
    )
    assert (operation.apply(report, source), operation.state.closed_roads()) == ("stale", {"D-B"})


@pytest.mark.parametrize("fix", [{"lat": 0, "lon": 0}, {"lat": 1, "lon": 2, "accuracy_m": 25_000}])
def test_a_position_that_says_nothing_is_not_taken(operation, fix):
    operation.vehicle("position", lat=1, lon=1)
    operation.vehicle("position", **fix)
    assert operation.state.vehicles["V"].position.value == (1, 1)


@pytest.mark.parametrize("cause", ["closure", "silent truck"])
def test_a_region_that_cannot_be_served_does_not_shrink_the_others_priority(cause):
    fleet = [truck(f"V{n}", kg=4000) for n in range(5)]
    sites = [region("A", 0), region("X", 500)]
    operation = Operation(scenario(sites, [road("D-A", 40), road("D-X", 10)], fleet))
    if cause == "closure":
        operation.report("road", road="D-X", closed=True)
    else:
        operation.vehicle("departed", operation.schedule.trips[0].vehicle, trip="T1")
    for _ in range(24):
        operation.close_slot()
    operation.report("demand", id="1", region="A", kg=16_000)
    operation.replan()
    assert operation.region("A").priority == 0.25
    assert [trip.drops for trip in operation.dispatched].count([("A", 4000)]) == 4


def test_one_sender_with_a_wrong_clock_does_not_push_out_the_notices_of_others():
    operation = Operation(scenario())
    operation.report("casualty", region="A", affected=100)
    operation.report("casualty", "clinic", region="A", affected=5, time=minute(-1))
    for number in range(60):
        operation.report("casualty", "slow", region="A", affected=5, time=minute(number - 100))
    assert [notice.sender for notice in operation.state.notices] == ["clinic", "slow", "slow", "slow"]
    assert operation.reason in operation.state.notices[-1].text
