"""Gateways and people disagree about one road, through a real broker."""

import json
from datetime import UTC, datetime, timedelta

from tests.support.brokers import Listener, mosquitto
from tests.support.processes import RunningPlanner, eventually
from tests.support.scenarios import write_folder

GATEWAYS = """
[[gateways]]
format = "senml"
topic = "senml/+"
devices = { upper = "D-B", lower = "D-B" }
fields.closed = { from = "cm", above = 30 }

[[gateways]]
format = "fiware"
topic = "orion/+"
devices = { bridge = "D-B" }
"""


def gauge(name, cm):
    return f"/senml/{name}", [{"bn": f"{name}/", "n": "cm", "v": cm}]


def bridge(status, status_days_old, entity_days_old):
    own, entitys = (
        (datetime.now(UTC) - timedelta(days=days)).isoformat() for days in (status_days_old, entity_days_old)
    )
    attribute = {"type": "Property", "value": status, "observedAt": own}
    return "/orion/x", {"id": "bridge", "type": "RoadSegment", "status": attribute, "dateModified": entitys}


def test_a_closure_stands_until_its_own_source_or_a_person_lifts_it(processes):
    folder = write_folder(processes.folder / "flood", scenario=GATEWAYS)
    planner = RunningPlanner(processes, folder, mosquitto(processes), "--clock=wall").start()

    def closed_by(reports):
        eventually(lambda: planner.metric("relief_reports_total") >= reports, 20)
        return set(json.loads(planner.get("/view/road?id=D-B")[1])["closed_by"])

    def after(topic, message, retain=False):
        reports = planner.metric("relief_reports_total")
        client.send(topic, message, retain)
        return closed_by(reports + 1)

    with Listener(planner.port, "flood") as client:
        assert after(*gauge("upper", 2), retain=True) == set()
        assert after("report/police/road", {"road": "D-B", "closed": True}) == {"police"}
        assert after(*gauge("lower", 2)) == {"police"}
        assert after("report/crew/road", {"road": "D-B", "closed": False}) == set()
        assert after(*bridge("closed", 0, 300)) == {"fiware/bridge"}
        assert after(*bridge("open", 3, 0)) == {"fiware/bridge"}
        assert after(*gauge("upper", 80)) == {"fiware/bridge", "senml/upper"}
        assert after(*bridge("open", 0, 0)) == {"senml/upper"}
        assert after(*gauge("upper", -999)) == {"senml/upper"}
    planner.process.terminate()
    planner.process.wait()
    planner.start()  # the broker hands over the retained dry reading again
    assert closed_by(reports=1) == {"senml/upper"}
