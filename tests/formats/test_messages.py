import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.formats.messages import decode
from planner.model.events import EVENT_TYPES


@pytest.mark.parametrize(
    "time",
    [
        1797753600,
        1797753600000,
        "1797753600",
        "2026-12-20T08:00:00Z",
        "2026-12-20T16:00:00+08:00",
        "2026-12-20T08:00:00",
    ],
)
def test_every_spelling_of_a_time(time):
    (report,) = decode(
        "report/g/road", json.dumps({"road": 7, "closed": True, "time": time}).encode()
    ).reports
    assert (report.road, report.time.timestamp()) == ("7", 1797753600)


@pytest.mark.parametrize(
    ("topic", "payload", "reason"),
    [
        ("report/g/road", b"{", "not JSON"),
        ("report/g/road", b"\xff", "not JSON"),
        ("report/g/road", b"7", "should be a JSON object"),
        ("report/g/road", b'{"road": "x"}', "needs one of condition"),
        ("report/g/road", b'{"road": "x", "traffic": 101}', "traffic should be less than or equal to 100"),
        ("report/g/road", b'{"road": "x", "traffic": true}', "traffic should be a number"),
        ("report/g/demand", b'{"region": "A", "kg": 5}', "id is required"),
        ("report/g/demand", b'{"id": 1, "region": "A", "kg": Infinity}', "kg should be a plain number"),
        ("report/g/stock", b'{"depot": "D", "received_kg": 5}', "received_kg needs id"),
        ("report/g/casualty", b'{"region": "A", "affected": 1, "severe": 2}', "more than affected"),
        ("report/g/weather", b"{}", "should be one of road"),
        ("vehicle/V/status", b'{"event": "delivered", "trip": "T1"}', "delivered needs region and kg"),
        ("control", b'{"command": "halt"}', "'close_slot' or 'replan'"),
        pytest.param("report/g/road", b" " * 2**20 + b"[]", "limit of 1 MiB", id="large"),
        pytest.param("report/g/road", b"[" * 33 + b"]" * 33, "limit of 32", id="deep"),
        pytest.param("report/g/road", b"[" * 100_000, "limit of 32", id="very deep"),
        pytest.param("report/g/road", b"[" + b"{}," * 10_000 + b"{}]", "limit of 10,000", id="many"),
    ],
)
def test_a_bad_message_is_refused_with_its_reason(topic, payload, reason):
    _, _, reports, (refusal,) = decode(topic, payload)
    assert reports == []
    assert reason in refusal.reason


def test_one_bad_entry_does_not_cost_its_batch():
    decoded = decode(
        "report/g/road", b'[{"id": "bad", "road": "x", "traffic": NaN}, {"road": "y", "traffic": 0}]'
    )
    assert ([r.road for r in decoded.reports], [r.id for r in decoded.refusals]) == (["y"], ["bad"])


def test_a_retained_message_is_no_news():
    assert (
        decode("report/g/road", b'{"road": "x", "closed": true}', retained=True).reports[0].time.year == 1970
    )
    assert decode("control", b'{"command": "close_slot"}', retained=True).reports == []


FIELDS = sorted({name for event in EVENT_TYPES.values() for name in event.model_fields})
VALUES = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=5)
    | st.lists(st.integers(), max_size=2)
)


@given(
    st.sampled_from(
        ["report/g/road", "report/g/demand", "report/g/stock", "report/g/casualty", "vehicle/V/status"]
    ),
    st.lists(st.dictionaries(st.sampled_from(FIELDS), VALUES), max_size=20),
)
def test_every_entry_is_either_a_report_or_a_refusal(topic, entries):
    decoded = decode(topic, json.dumps(entries).encode())
    assert len(decoded.reports) + len(decoded.refusals) == len(entries)
