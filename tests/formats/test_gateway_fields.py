import math

import pytest
from pydantic import ValidationError

from tests.support.gateways import gateway, through, told

CLOSED, OPEN = {"closed": True}, {"closed": False}


def uplink(decoded, **fields):
    message = {"end_device_ids": {"device_id": "g"}, "uplink_message": {"decoded_payload": decoded}}
    return told(through("tts", message, fields=fields))


def closure(value, **keys):
    (result,) = uplink({"x": value}, closed={"from": "x"} | keys)
    return result


@pytest.mark.parametrize("keys", [{"above": 30}, {"below": 30}, {"equals": 1}, {"equals": "ON"}, {}])
@pytest.mark.parametrize(
    "value",
    [
        *(-999, "-9999", 65535, 6553.5, 32767, -32768.0, -327.68, math.inf, -math.inf, math.nan, 10**400),
        *("unavailable", " Unknown", "ERROR", "NaN", "-inf", "null", ""),
    ],
    ids=lambda value: f"{value!r:.12}",
)
def test_an_obvious_error_value_neither_opens_nor_closes(value, keys):
    assert closure(value, **keys).startswith("rejected: x looks like an error value (found ")


@pytest.mark.parametrize(
    ("value", "keys", "result"),
    [
        (0, {"above": 30, "min": 0, "max": 400}, OPEN),
        ("400", {"above": 30, "min": 0, "max": 400}, CLOSED),
        (-1, {"above": 30, "min": 0}, "rejected: x should be at least 0 (found -1)"),
        (401, {"above": 30, "max": 400}, "rejected: x should be at most 400 (found 401)"),
        (math.inf, {"above": 30, "min": 0}, "rejected: x should be a number (found inf)"),
        (65535, {"above": 30, "max": 70_000}, CLOSED),
        (-999, {"above": 30, "min": -2000}, OPEN),
        (65535, {"above": 30, "min": 0}, "rejected: x looks like an error value (found 65535)"),
        (3500, {"above": 30, "scale": 0.1, "max": 4000}, CLOSED),
        (2, {"equals": 1, "min": 0, "max": 1}, "rejected: x should be at most 1 (found 2)"),
        ("on", {"equals": "ON", "valid": ["ON", "OFF"]}, CLOSED),
        ("Off", {"equals": "ON", "valid": ["ON", "OFF"]}, OPEN),
        (
            "ajar",
            {"equals": "ON", "valid": ["ON", "OFF"]},
            "rejected: x should be one of on, off (found 'ajar')",
        ),
        (0, {"equals": 1, "valid": [0, 1]}, OPEN),
        ("OFF", {"equals": "ON"}, OPEN),
        ("fault", {"equals": "fault"}, CLOSED),
        ("none", {"equals": "flood", "valid": ["flood", "none"]}, OPEN),
        (None, {"above": 30}, "passed over: none of the gateway's fields is among its values: none"),
    ],
)
def test_a_stated_range_or_list_of_words_decides(value, keys, result):
    assert closure(value, **keys) == result


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        (65535, "t looks like an error value (found 65535)"),
        ("jam", "t should be a number (found 'jam')"),
        (101, "traffic should be less than or equal to 100 (found 101.0)"),
    ],
)
def test_one_bad_field_does_not_cost_the_others(bad, reason):
    found = uplink({"t": bad, "cm": 80}, traffic="t", closed={"from": "cm", "above": 30})
    assert found == [CLOSED, f"rejected: {reason}"]


@pytest.mark.parametrize(
    ("keys", "closing", "between", "opening"),
    [
        ({"above": 30, "margin": 5}, [30.1], [30, 25.1], [25, 0]),
        ({"below": 30, "margin": 5}, [29.9], [30, 34.9], [35, 90]),
        ({"below": 10, "above": 30, "margin": 5}, [9, 31], [12, 28], [15, 25]),
        ({"above": 0.3, "margin": 0.1, "scale": 0.01}, [31], [30, 21], [20]),
    ],
)
def test_a_reading_within_the_margin_says_nothing(keys, closing, between, opening):
    reason = "passed over: x is {}, within the margin, which neither closes nor opens the road"
    assert [closure(value, **keys) for value in closing + between + opening] == (
        [CLOSED] * len(closing) + [reason.format(value) for value in between] + [OPEN] * len(opening)
    )


def test_a_reading_within_the_margin_leaves_the_other_fields():
    found = uplink({"t": 7, "cm": 28}, traffic="t", closed={"from": "cm", "above": 30, "margin": 5})
    assert found == [{"traffic": 7}]


@pytest.mark.parametrize(
    ("name", "keys", "cause"),
    [
        ("traffic", {"min": 5, "max": 1}, "min above its max"),
        ("traffic", {"valid": [0, 100]}, "give traffic a min and max"),
        ("closed", {"above": 30, "valid": [0, 400]}, "range as min and max"),
        ("closed", {"equals": "ON", "min": 0}, "takes valid and not min"),
        ("closed", {"equals": "ON", "valid": []}, "at least 1 item"),
        ("closed", {"equals": "ON", "valid": ["OFF"]}, "never close"),
        ("closed", {"equals": 2, "max": 1}, "never close"),
        ("closed", {"above": 30, "max": 30}, "never close"),
        ("closed", {"above": 30, "margin": 40, "min": 0}, "never open"),
        ("closed", {"above": 30, "below": 20, "margin": 6}, "never open"),
        ("closed", {"above": 30, "margin": -1}, "greater than or equal to 0"),
        ("closed", {"equals": 1, "margin": 1}, "needs above or below"),
    ],
)
def test_settings_that_cannot_work_are_refused(name, keys, cause):
    with pytest.raises(ValidationError, match=cause):
        gateway("tts", fields={name: {"from": "x"} | keys})


@pytest.mark.parametrize(
    ("decoded", "reports"),
    [
        ({}, [OPEN]),
        ({"water": {}}, [OPEN]),
        (None, []),
        ({"water": {"cm": None}}, []),
        ({"water": "error"}, []),
    ],
)
def test_a_default_stands_in_only_for_what_a_decoder_left_out(decoded, reports):
    field = {"from": "water.cm", "above": 30, "default": 0}
    event = {"deviceInfo": {"deviceName": "g"}, "data": "AA==", "object": decoded}
    for found in (
        uplink(decoded, closed=field),
        told(through("chirpstack", event, fields={"closed": field})),
    ):
        assert [each for each in found if "passed over" not in each] == reports
