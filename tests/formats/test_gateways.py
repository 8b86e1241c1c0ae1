import json
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import planner
from planner.cli import app
from planner.formats.gateways.observation import Unused
from planner.formats.gateways.translation import Translated, translate
from planner.formats.messages import LONG_AGO, Refusal
from planner.model.mappings import Gateway
from tests.support.brokers import Listener
from tests.support.gateways import through, told
from tests.support.processes import RunningPlanner, eventually
from tests.support.scenarios import write_folder

NOW, TIME = 1_800_000_000, "2026-12-20T08:00:00Z"
SETTINGS = """
[[gateways]]
format = "fiware"
topic = "city/#"
devices = { loop-1 = "D-A" }

[[gateways]]
format = "tts"
topic = "v3/+/devices/+/up"
devices = { gauge-1 = "D-B" }
fields.closed = { from = "water.cm", above = 30, default = 0 }

[[gateways]]
format = "chirpstack"
topic = "application/+/device/+/event/+"
devices = { 00A1B2C3D4E5F607 = "A-B" }
fields.speed_kmh = { from = "speed", unit = "mph" }
fields.condition = { from = "bytes.0", scale = -0.5, offset = 100 }

[[gateways]]
format = "sensorthings"
topic = "v1.1/+/Observations"
devices = { 12 = "D-A" }
fields.traffic = { from = "result", scale = 100 }

[[gateways]]
format = "senml"
topic = "senml/+"
devices = { "urn:dev:mac:01" = "D-B" }
fields = { speed_kmh = "speed", closed = "barrier" }

[[gateways]]
format = "owntracks"
topic = "owntracks/+/+"
devices = { "ana/phone" = "V" }
"""
GATEWAYS = {given["format"]: Gateway.model_validate(given) for given in tomllib.loads(SETTINGS)["gateways"]}
FLOW = {"id": "loop-1", "type": "TrafficFlowObserved", "dateObserved": f"2026-12-20T07:55:00/{TIME}"}
SEGMENT = {"id": "urn:ngsi-ld:RoadSegment:loop-1", "type": "RoadSegment"}
TTS = {
    "end_device_ids": {"device_id": "gauge-1"},
    "correlation_ids": ["gs:conn:1", "as:up:2"],
    "received_at": TIME,
}
CHIRP = {
    "deduplicationId": "d-1",
    "time": "2026-12-20T08:00:00.000000000+00:00",
    "deviceInfo": {"devEui": "00a1b2c3d4e5f607"},
}
SAMPLES = {
    "fiware": (
        "city/flow",
        SEGMENT | {"status": {"type": "Property", "value": ["closed"], "observedAt": TIME}},
    ),
    "tts": (
        "v3/a@ttn/devices/gauge-1/up",
        TTS | {"uplink_message": {"decoded_payload": {"water": {"cm": 41}}}},
    ),
    "chirpstack": ("application/1/device/2/event/up", CHIRP | {"data": "KA==", "object": {"speed": 10}}),
    "sensorthings": (
        "v1.1/Datastreams(12)/Observations",
        {"@iot.id": 5, "phenomenonTime": TIME, "result": "0.7"},
    ),
    "senml": (
        "senml/x",
        [{"bn": "urn:dev:mac:01:", "bt": 1797753610, "bv": 4, "n": "speed", "u": "m/s", "v": 1, "t": -10}],
    ),
    "owntracks": (
        "owntracks/ana/phone",
        {"_type": "location", "lat": 1.5, "lon": 2.5, "tst": 1797753600, "_id": "p"},
    ),
}
EVENTS = {
    "fiware": {"id": SEGMENT["id"], "road": "D-A", "closed": True},
    "tts": {"id": "as:up:2", "road": "D-B", "closed": True},
    "chirpstack": {"id": "d-1", "road": "A-B", "speed_kmh": 16.09344, "condition": 80},
    "sensorthings": {"id": "5", "road": "D-A", "traffic": 70},
    "senml": {"road": "D-B", "speed_kmh": 18},
    "owntracks": {"id": "p", "event": "position", "lat": 1.5, "lon": 2.5},
}


def translated(kind, document, topic=None):
    return list(translate(GATEWAYS[kind], topic or SAMPLES[kind][0], json.dumps(document).encode(), NOW))


def said(found):
    assert isinstance(found, Translated), found
    assert found.report.time.timestamp() == 1797753600
    return found.report.model_dump(exclude_none=True, exclude={"time", "retained"})


@pytest.mark.parametrize("kind", SAMPLES)
def test_each_format_becomes_our_event(kind):
    assert list(map(said, translated(kind, SAMPLES[kind][1]))) == [EVENTS[kind]]


@pytest.mark.parametrize(
    "entity",
    [
        FLOW | {"averageVehicleSpeed": 18, "occupancy": 0.9},
        FLOW
        | {"averageVehicleSpeed": {"type": "Number", "value": 5, "metadata": {"unitCode": {"value": "MTS"}}}},
        FLOW
        | {
            "type": "ItemFlowObserved",
            "itemType": "vehicle",
            "averageSpeed": {"value": 5, "unitCode": "MTS"},
        },
        FLOW | {"https://example.org/averageVehicleSpeed": 18, "dateObserved": {"value": {"@value": TIME}}},
    ],
)
@pytest.mark.parametrize(
    "wrap",
    [
        lambda entity: entity,
        lambda entity: {"subscriptionId": "s", "data": [entity]},
        lambda entity: {
            "metadata": {},
            "body": {"type": "Notification", "subscriptionId": "s", "data": [entity]},
        },
    ],
)
def test_fiware_in_every_form(entity, wrap):
    assert list(map(said, translated("fiware", wrap(entity)))) == [
        {"id": "loop-1", "road": "D-A", "speed_kmh": 18}
    ]


def test_an_unlisted_fiware_entity_goes_by_the_middle_of_its_line_and_an_empty_road_is_no_jam():
    line = {"type": "LineString", "coordinates": [[10, 50], [12, 52]]}
    empty = FLOW | {"id": "x", "location": line, "averageVehicleSpeed": 0, "intensity": 0, "occupancy": 0}
    assert said(*translated("fiware", empty)) == {"id": "x", "lat": 51, "lon": 11, "traffic": 0}


def test_a_zero_that_is_left_out_and_a_time_that_counts_from_now():
    assert (
        said(*translated("tts", TTS | {"uplink_message": {"decoded_payload": {"volts": 3}}}))["closed"]
        is False
    )
    ((_, report),) = translated("senml", [{"n": "urn:dev:mac:01/barrier", "vb": True, "t": -5}])
    assert (report.closed, report.time.timestamp()) == (True, NOW - 5)


@pytest.mark.parametrize(
    ("kind", "document", "outcome", "reason"),
    [
        ("fiware", FLOW | {"type": "WeatherObserved"}, Unused, "'WeatherObserved' is none of"),
        (
            "fiware",
            FLOW | {"type": "ItemFlowObserved", "itemType": "yacht", "averageSpeed": 2},
            Unused,
            "not vehicles",
        ),
        ("fiware", SEGMENT | {"status": "ajar"}, Refusal, "open, closed or limited"),
        ("fiware", FLOW | {"id": "loop-2", "occupancy": 1}, Refusal, "did you mean 'loop-1'"),
        ("fiware", FLOW | {"occupancy": 7}, Refusal, "traffic should be a ratio from 0 to 1"),
        ("tts", TTS | {"join_accept": {}}, Unused, "no uplink"),
        ("tts", TTS | {"uplink_message": {"frm_payload": "AA=="}}, Unused, "bytes.0"),
        ("tts", {"dev_id": "v2"}, Refusal, "needs end_device_ids"),
        ("chirpstack", CHIRP | {"margin": 10}, Unused, "no uplink"),
        ("chirpstack", CHIRP | {"object": {"speed": "fast"}}, Refusal, "speed should be a number"),
        ("sensorthings", {"name": "a thing"}, Unused, "no Observation"),
        ("senml", [{"n": "urn:dev:mac:01:volts", "v": 3}], Unused, "volts"),
        (
            "senml",
            [{"bn": "urn:dev:mac:012:", "n": "speed", "v": 3}],
            Refusal,
            "not among the gateway's devices",
        ),
        ("senml", [{"n": "urn:dev:mac:01:speed", "u": "Cel", "v": 3}], Refusal, "no unit for speed_kmh"),
        (
            "senml",
            [{"n": "urn:dev:mac:01:speed", "v": 3}, {"n": "x", "v": 1, "new_": 1}],
            Refusal,
            "must be understood",
        ),
        ("senml", [{"bver": 11, "n": "x", "v": 1}], Refusal, "version 11"),
        ("owntracks", {"_type": "lwt", "tst": 1}, Unused, "no location"),
        ("owntracks", {"_type": "encrypted", "data": "x"}, Refusal, "encrypted"),
    ],
)
def test_what_is_not_used_has_a_true_reason(kind, document, outcome, reason):
    (found,) = translated(kind, document)
    assert (type(found), reason in found.reason) == (outcome, True), found


def undated(document):
    if isinstance(document, list):
        return list(map(undated, document))
    if not isinstance(document, dict):
        return document
    times = ("observedAt", "received_at", "time", "phenomenonTime", "bt", "tst")
    return {key: undated(value) for key, value in document.items() if key not in times}


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_retained_message_is_old_unless_it_states_its_time(kind):
    topic, document = SAMPLES[kind]
    (dated,), (old,) = (
        translate(GATEWAYS[kind], topic, json.dumps(given).encode(), NOW, retained=True)
        for given in (document, undated(document))
    )
    assert (said(dated), old.report.time) == (EVENTS[kind], LONG_AGO)


JUNK = st.recursive(
    st.none() | st.booleans() | st.integers(-(10**400), 10**400) | st.floats() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["value", "type", "coordinates"]), inner)
    ),
    max_leaves=3,
)


def spoil(data, document):
    if not isinstance(document, dict | list) or not data.draw(st.integers(0, 3)):
        return data.draw(JUNK)
    key = data.draw(st.sampled_from(list(document) if isinstance(document, dict) else range(len(document))))
    document = document.copy()
    document[key] = spoil(data, document[key])
    return document


@settings(max_examples=500)
@given(st.sampled_from(list(SAMPLES)), st.data())
def test_no_spoilt_message_breaks_a_translation(kind, data):
    for found in translated(kind, spoil(data, SAMPLES[kind][1])):
        assert found.report.model_dump_json() if isinstance(found, Translated) else found.reason


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (('"D-A" }', '"D-AA" }'), "unknown road 'D-AA'; did you mean 'D-A'"),
        (("city/#", "+/#"), "overlaps the planner's own"),
        (("city/#", "#"), "overlaps the planner's own"),
        (("city/#", "city/#/x"), "is no MQTT filter"),
        (('"mph"', '"furlongs"'), "no unit for speed_kmh"),
        (("fields.traffic", "fields.trafic"), "did you mean 'traffic'"),
    ],
)
def test_a_faulty_gateway_is_refused(tmp_path, edit, cause):
    with pytest.raises(planner.InputError, match=cause):
        planner.load_scenario(write_folder(tmp_path, scenario=SETTINGS.replace(*edit)))


def test_translate_shows_what_a_saved_payload_would_become(tmp_path):
    topic, document = SAMPLES["tts"]
    (tmp_path / "up.json").write_text(json.dumps(document))
    command = ["translate", str(write_folder(tmp_path, scenario=SETTINGS)), str(tmp_path / "up.json")]
    right, wrong = (
        CliRunner().invoke(app, [*command, flag]) for flag in (f"--topic={topic}", "--gateway=owntracks")
    )
    assert (right.exit_code, wrong.exit_code) == (0, 2)
    assert right.stdout.startswith("accepted: road report from tts/gauge-1: {")
    assert wrong.stdout == "rejected: an OwnTracks message needs _type\n"


def test_one_of_each_format_through_a_real_broker_changes_the_state(processes, broker_port):
    running = RunningPlanner(
        processes, write_folder(processes.folder / "flood", scenario=SETTINGS), broker_port
    ).start()
    with Listener(running.port, "flood") as client:
        for topic, document in SAMPLES.values():
            client.send(f"/{topic}", document)
        client.send("/application/1/device/2/event/status", CHIRP | {"batteryLevel": 9})
        client.send("/senml/x", b"{")
        assert "not JSON" in client.wait_for("receipt/senml", outcome="rejected")["reason"]
        eventually(lambda: running.metric("relief_reports_total") == 8, 20)
    counts = [
        running.metric("relief_reports_total", outcome=outcome) for outcome in ("accepted", "passed_over")
    ]
    assert (counts, running.metric("relief_closed_roads")) == ([6, 1], 2)
    assert json.loads(running.get("/view/overview")[1])["vehicles"]["V"]["position"] == [1.5, 2.5]
    assert json.loads(running.get("/view/road?id=A-B")[1])["condition"] == 80


@pytest.mark.parametrize(
    ("attributes", "values"),
    [
        ({"occupancy": {"value": 35, "unitCode": "P1"}}, {"traffic": 35}),
        ({"averageVehicleSpeed": "0", "intensity": "0", "occupancy": "0"}, {"traffic": 0}),
        (
            {"id": "x", "refRoadSegment": "urn:ngsi-ld:RoadSegment:loop-1", "occupancy": 0.5},
            {"id": "x", "traffic": 50},
        ),
    ],
)
def test_fiware_as_it_is_found_in_the_field(attributes, values):
    assert said(*translated("fiware", FLOW | attributes)) == {"id": "loop-1", "road": "D-A"} | values


def test_a_closure_is_not_lifted_by_another_spelling_or_another_port():
    given = GATEWAYS["chirpstack"].model_dump() | {
        "port": 2,
        "fields": {"closed": {"from": "s", "equals": 1}},
    }
    uplinks = [CHIRP | {"fPort": 2, "object": {"s": 1.0}}, CHIRP | {"fPort": 9, "object": {"s": 0}}]
    closure, other = translate(Gateway.model_validate(given), "", json.dumps(uplinks).encode(), NOW)
    assert (closure.report.closed, other) == (True, Unused("it came on port 9, not 2"))


@pytest.mark.parametrize(
    ("fix", "settings", "result"),
    [
        ({"acc": 500}, {}, {"event": "position", "lat": 0, "lon": 2}),
        ({"acc": 900}, {"max_accuracy_m": 1000}, {"event": "position", "lat": 0, "lon": 2}),
        ({"acc": 25000}, {}, "passed over: its accuracy of 25000 m is not from 0 to 500 m"),
        ({"acc": "60"}, {"max_accuracy_m": 50}, "passed over: its accuracy of 60 m is not from 0 to 50 m"),
        ({"acc": -1}, {}, "passed over: its accuracy of -1 m is not from 0 to 500 m"),
        ({"acc": "good"}, {}, "rejected: acc should be a number (found 'good')"),
        ({"lon": 0}, {}, "passed over: its position is 0,0, which means no fix"),
        ({"lat": "0.0", "lon": "0"}, {}, "passed over: its position is 0,0, which means no fix"),
    ],
)
def test_a_vague_fix_or_one_at_0_0_is_passed_over(fix, settings, result):
    assert told(through("owntracks", {"_type": "location", "lat": 0, "lon": 2} | fix, **settings)) == [result]


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_trailing_nul_is_no_fault_in_any_format(kind):
    topic, document = SAMPLES[kind]
    assert said(*translate(GATEWAYS[kind], topic, json.dumps(document).encode() + b"\0", NOW)) == EVENTS[kind]
