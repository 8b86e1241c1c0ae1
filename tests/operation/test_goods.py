"""V is to take 20 cans of water (400 kg) and 4 tents (220 kg) to A, and then 10 cans to B."""

import pytest

from tests.support.field import with_goods
from tests.support.operation import Operation
from tests.support.scenarios import depot, region, scenario

FOR_A = {"water": 20, "tents": 4}


@pytest.fixture
def operation():
    regions = [region("A", needs=FOR_A, priority=1), region("B", needs={"water": 10}, priority=1)]
    return Operation(with_goods(scenario(regions, depots=[depot(stock={"water": 100, "tents": 10})])))


def test_a_request_and_its_cancellation_are_for_one_item(operation):
    operation.report("demand", id="1", region="A", item="tents", quantity=3)
    operation.report("demand", id="2", region="A", item="water", quantity=-5)
    assert operation.report("demand", id="1", region="A", item="tents", quantity=3) == "duplicate"
    assert operation.report("demand", id="1", region="A", item="water", quantity=3) == "rejected"
    operation.respond()
    asked = {item: part.requested for item, part in operation.region("A").items.items()}
    assert (asked, operation.region("A").requested_kg) == ({"water": 15, "tents": 7}, 685)


def test_a_count_and_a_receipt_are_for_one_item(operation):
    operation.report("stock", depot="D", item="water", quantity=60)
    operation.report("stock", id="1", depot="D", item="blankets", received=7)
    assert +operation.state.stock("D") == {"water": 60, "tents": 10, "blankets": 7}


@pytest.mark.parametrize(
    ("topic", "report"),
    [
        ("report/field/demand", {"id": "1", "region": "A", "item": "tent", "quantity": 1}),
        ("report/field/stock", {"depot": "D", "item": "tent", "quantity": 1}),
        ("report/field/region", {"id": "C", "needs": {"tent": 1}}),
        ("vehicle/V/status", {"event": "delivered", "trip": "T1", "region": "A", "items": {"tent": 1}}),
        ("vehicle/V/status", {"event": "available", "carries": "water|tent"}),
    ],
)
def test_an_unknown_item_is_rejected_with_a_hint_and_changes_nothing(operation, topic, report):
    before = operation.state.dump()
    assert operation.send(topic, **report) == "rejected"
    assert operation.reason == "unknown item 'tent'; did you mean 'tents'?"
    assert operation.state.dump() == before


def test_half_a_tent_is_rounded_up_with_a_remark(operation):
    assert operation.report("demand", id="1", region="B", item="tents", quantity=0.5) == "accepted"
    assert operation.reason == "goods go in whole units, so 0.5 was read as 1"
    assert operation.state.need("B")["tents"] == 1


@pytest.mark.parametrize(
    ("report", "delivered"),
    [
        ({"items": {"water": 12, "tents": 4}}, {"water": 12, "tents": 4}),
        ({"items": {"tents": 1}, "kg": 620}, {"tents": 1}),
        ({"kg": 620}, FOR_A),
        ({"kg": 310}, {"water": 10, "tents": 2}),
        ({"kg": 720}, {"water": 25, "tents": 4}),
        ({"kg": 0}, {}),
    ],
)
def test_a_delivery_is_by_item_or_a_share_by_weight(operation, report, delivered):
    assert operation.vehicle("delivered", trip="T1", region="A", **report) == "accepted"
    assert operation.vehicle("delivered", trip="T1", region="A", **report) == "duplicate"
    assert operation.state.delivered("A") == delivered
    assert operation.state.aboard("T1") + operation.state.delivered("A") == {"water": 30, "tents": 4}


@pytest.mark.parametrize("report", [{"kg": 900}, {"items": {"tents": 5}}, {"items": {"blankets": 1}}])
def test_more_than_is_aboard_is_rejected(operation, report):
    assert operation.vehicle("delivered", trip="T1", region="A", **report) == "rejected"
    assert "that trip T1 carries" in operation.reason


def test_a_terminal_that_missed_a_smaller_stop_means_the_stop_as_loaded(operation):
    operation.vehicle("departed", trip="T1")
    operation.report("demand", id="1", region="A", item="tents", quantity=-4)
    assert operation.respond().trips[0].stops[0].items == {"water": 20}
    operation.vehicle("delivered", trip="T1", region="A", kg=620)
    assert operation.state.delivered("A") == FOR_A


def test_a_new_region_gives_its_needs_in_columns_named_for_items():
    operation = Operation(with_goods(scenario(positions={"D": (0, 0), "A": (0.1, 0), "B": (0, 0.1)})))
    assert (
        operation.report("region", id="C", lat=0.05, lon=0, water=7, tents="1.5", note="camp") == "accepted"
    )
    stops = [stop.items for trip in operation.replan().trips for stop in trip.stops if stop.region == "C"]
    assert stops == [{"water": 7, "tents": 2}]


def test_a_new_vehicle_keeps_to_what_it_carries_and_to_its_hours(operation):
    operation.vehicle("unavailable")
    columns = {"depot": "D", "capacity_kg": 1000, "speed_kmh": 60, "carries": "water", "hours": "11-18"}
    operation.vehicle("available", "W", **columns)
    (trip,) = operation.respond().trips
    assert (trip.vehicle, f"{trip.depart:%H:%M}", trip.load) == ("W", "11:00", {"water": 30})
    assert operation.region("A").items["tents"].reason == "no_suitable_vehicle"
