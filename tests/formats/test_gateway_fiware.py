import pytest

from planner.formats.messages import LONG_AGO
from tests.support.gateways import through, told

SEGMENT, FLOW = {"id": "g", "type": "RoadSegment"}, {"id": "g", "type": "TrafficFlowObserved"}


def at(hour):
    return f"2026-12-20T{hour:02}:00:00Z"


def metadata(name, hour):
    return {"metadata": {name: {"type": "DateTime", "value": at(hour)}}}


def by_hour(entity, **settings):
    found = through("fiware", {"subscriptionId": "s", "notifiedAt": at(23), "data": [entity]}, **settings)
    return [(each.report.time.hour, values) for each, values in zip(found, told(found), strict=True)]


@pytest.mark.parametrize(
    ("own", "entity", "hour"),
    [
        ({"observedAt": at(9)}, {"dateModified": {"type": "Property", "value": at(1)}}, 9),
        ({"observedAt": at(9), "modifiedAt": at(10)}, {"dateObserved": at(1)}, 9),
        (metadata("TimeInstant", 1), {"TimeInstant": {"type": "DateTime", "value": at(9)}}, 1),
        (metadata("timestamp", 1), {"dateModified": at(9)}, 1),
        (metadata("TimeInstant", 9), {"dateObserved": {"value": at(8)} | metadata("TimeInstant", 9)}, 8),
        (metadata("TimeInstant", 1), {"dateObserved": {"value": at(8)} | metadata("TimeInstant", 9)}, 1),
        ({"modifiedAt": at(9)}, {"dateObservedFrom": at(7), "dateObservedTo": at(8)}, 8),
        ({"modifiedAt": at(1)}, {"modifiedAt": at(9)}, 1),
        (metadata("dateModified", 1), {"TimeInstant": at(9)}, 1),
        ({}, {"TimeInstant": at(8), "dateModified": at(9)}, 8),
        ({}, {"occupancy": {"value": None, "observedAt": at(1)}}, 23),
    ],
)
def test_which_time_counts(own, entity, hour):
    assert by_hour(SEGMENT | entity | {"status": {"value": "closed"} | own}) == [(hour, {"closed": True})]


def test_attributes_with_different_times_become_separate_reports():
    entity = FLOW | {
        "averageVehicleSpeed": {"value": 20, "observedAt": at(9)},
        "cm": {"value": 80} | metadata("TimeInstant", 7),
        "surface": {"value": 40, "observedAt": at(9)},
        "dateModified": at(10),
    }
    fields = {"condition": "surface", "closed": {"from": "cm", "above": 30, "default": 0}}
    assert by_hour(entity, fields=fields) == [(9, {"speed_kmh": 20, "condition": 40}), (7, {"closed": True})]


def test_only_the_undated_attribute_of_a_retained_entity_is_old():
    entity = SEGMENT | {"status": "open", "occupancy": {"value": 0.5, "observedAt": at(9)}}
    traffic, status = (found.report for found in through("fiware", entity, retained=True))
    assert (traffic.traffic, traffic.time.hour, status.closed, status.time) == (50, 9, False, LONG_AGO)


@pytest.mark.parametrize(
    ("status", "hour"),
    [
        (
            [
                {"value": "open", "observedAt": at(8)},
                {"value": "closed", "observedAt": at(9), "datasetId": "b"},
            ],
            9,
        ),
        (
            [
                {"value": "open", "observedAt": "2026-12-20T10:00+02:00"},
                {"value": "closed", "observedAt": at(9)},
            ],
            9,
        ),
        ([{"value": "open", "datasetId": "b"}, {"value": "closed"}], 23),
        ({"dataset": {"b": "open", "@none": "closed"}}, 23),
    ],
)
def test_of_several_instances_the_newest_counts_and_then_the_default(status, hour):
    assert by_hour(SEGMENT | {"status": status}) == [(hour, {"closed": True})]


def test_a_bad_status_does_not_cost_the_other_attributes():
    assert told(through("fiware", SEGMENT | {"status": "ajar", "occupancy": 0.5})) == [
        {"traffic": 50},
        "rejected: status should be open, closed or limited (found 'ajar')",
    ]


def test_an_entity_has_one_source_name_however_its_road_is_found():
    entities = [
        {"id": "urn:ngsi-ld:TrafficFlowObserved:G"},
        {"id": "g", "refRoadSegment": "other"},
        {"id": "a", "refRoadSegment": "g"},
        {"id": "a", "location": "50, 10"},
        {"id": "b", "refRoadSegment": "g"},
    ]
    found = through("fiware", [FLOW | {"occupancy": 0.5} | entity for entity in entities])
    assert [each.source for each in found] == ["fiware/g", "fiware/g", "fiware/a", "fiware/a", "fiware/b"]


@pytest.mark.parametrize("location", ["0, 0", {"type": "Point", "coordinates": [0.0, 0]}])
def test_a_location_of_0_0_is_no_position(location):
    entity = FLOW | {"occupancy": 0.5, "location": location}
    assert told(through("fiware", [entity, entity | {"id": "lost"}])) == [
        {"traffic": 50},
        "rejected: the device 'lost' is not among the gateway's devices",
    ]
