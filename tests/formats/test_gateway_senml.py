import pytest

from planner.formats.messages import LONG_AGO
from tests.support.gateways import NOW, through, told

GAUGE = {"closed": {"from": "cm", "above": 30, "default": 0}}


@pytest.mark.parametrize(
    ("times", "live", "retained"),
    [
        ({}, NOW, 0),
        ({"t": -5}, NOW - 5, 0),
        ({"bt": 2, "t": -5}, NOW - 3, 0),
        ({"bt": NOW, "t": -9}, NOW - 9, NOW - 9),
    ],
)
def test_a_retained_pack_is_old_unless_its_time_is_absolute(times, live, retained):
    pack = [{"bn": "g/", "n": "cm", "v": 2} | times]
    found = through("senml", pack, fields=GAUGE) + through("senml", pack, retained=True, fields=GAUGE)
    assert [each.report.time.timestamp() for each in found] == [live, retained]


def test_a_retained_series_ends_with_its_newest_value():
    pack = [{"bn": "g/", "n": "cm", "v": 80}, {"n": "cm", "v": 2, "t": -60}]
    found = through("senml", pack, retained=True, fields=GAUGE)
    assert [(each.report.closed, each.report.time) for each in found] == [(False, LONG_AGO), (True, LONG_AGO)]


def test_another_record_of_the_pack_does_not_bring_in_the_default():
    pack = [{"bn": "g/", "n": "cm", "v": 80}, {"n": "volts", "v": 3}]
    assert told(through("senml", pack, fields=GAUGE)) == [{"closed": True}]


@pytest.mark.parametrize(
    ("unit", "value", "keys", "traffic"),
    [
        ("%", 0.8, {}, 80),
        ("%", 1, {}, 100),
        ("/", 0.8, {}, 80),
        ("/100", 35, {}, 35),
        ("%", 0.8, {"unit": "%"}, 0.8),
    ],
)
def test_the_percent_sign_is_a_ratio_unless_the_settings_say_otherwise(unit, value, keys, traffic):
    pack = [{"bn": "g/", "n": "occ", "u": unit, "v": value}]
    assert told(through("senml", pack, fields={"traffic": {"from": "occ"} | keys})) == [{"traffic": traffic}]


def test_a_ratio_above_1_is_rejected_with_the_remedy():
    assert told(through("senml", [{"n": "g", "u": "%", "v": 35}], fields={"traffic": "%"})) == [
        "rejected: % should be a ratio from 0 to 1 (found 35); "
        'if the device means percent, give traffic the unit "%"'
    ]


@pytest.mark.parametrize("failed", [None, "error", float("inf")])
def test_a_failed_sensor_does_not_cost_the_pack(failed):
    pack = [{"bn": "g/", "n": "cm", "v": failed}, {"n": "occ", "v": 7}]
    assert told(through("senml", pack, fields=GAUGE | {"traffic": "occ"})) == [
        {"traffic": 7},
        f"rejected: the SenML field v should be a number (found {failed!r})",
    ]
