"""The real command against real brokers."""

import json
import subprocess

import pytest

from planner import Schedule
from tests.support.brokers import Listener, mosquitto
from tests.support.processes import RunningPlanner, eventually, free_port, listening, script, system_tool
from tests.support.scenarios import write_folder


@pytest.fixture
def folder(tmp_path):
    return write_folder(
        tmp_path / "flood",
        vehicles="id,depot,capacity_kg,speed_kmh\nV,D,1000,60\nvan #2/a,D,1,1\n",
        scenario="horizon_hours = 12",
    )


def test_reports_in_and_a_schedule_out(processes, folder, broker_port):
    planner = RunningPlanner(processes, folder, broker_port).start()
    with Listener(planner.port, "flood") as client:
        first = client.wait_for("schedule", version=1, slot=0)
        own = client.wait_for("vehicle/V/schedule", version=1)
        assert Schedule(**first | own).trips == Schedule(**first).trips != []
        assert client.wait_for("vehicle/van%20%232%2Fa/schedule", version=1)["trips"] == []

        client.send("report/camp/demand", b"{oops")
        client.send(
            "report/camp/demand",
            [{"id": "d1", "region": "B", "kg": 500}] * 2 + [{"id": "d2", "region": "Z", "kg": 1}],
        )
        client.send("report/gate/road", {"road": "D-B", "closed": True})
        client.send("vehicle/V/status", {"event": "delivered", "trip": "T1", "region": "A", "kg": 1000})
        client.send("control", {"command": "close_slot"})

        second = client.wait_for("schedule", slot=1)
        assert [(r["requested_kg"], r["delivered_kg"], r["unmet_kg"]) for r in second["regions"]] == [
            (1000, 1000, 0),
            (1500, 0, 0),
        ]
        assert "D-B" not in json.dumps(second["trips"])
        client.wait_for("receipt/camp", id="d2")
        receipts = [(r["id"], r["outcome"]) for r in client.documents("receipt/camp")]
        assert receipts == [(None, "rejected"), ("d1", "accepted"), ("d1", "duplicate"), ("d2", "rejected")]
        assert client.wait_for("status", slot=1) | {"opened": None} == {
            "online": True,
            "slot": 1,
            "time": second["start"],
            "speed": 0,
            "opened": None,
            "timezone": "UTC",
        }

    assert json.loads(planner.get("/api/schedule")[1]) == second
    assert planner.get("/healthz")[0] == 200
    assert planner.metric("relief_reports_total", operation="flood", kind="demand", outcome="rejected") == 2
    assert planner.metric("relief_stage_seconds_count", stage="search") >= 2
    assert planner.metric("relief_outstanding_kg") == 1500
    planner.process.terminate()
    assert planner.process.wait(20) == 0
    assert listening(planner.port) == bool(broker_port)


def test_a_restart_replays_the_log(processes, folder, broker_port):
    planner, demand = (
        RunningPlanner(processes, folder, broker_port).start(),
        {"id": "d1", "region": "A", "kg": 7},
    )
    with Listener(planner.port, "flood") as client:
        client.send("control", {"command": "close_slot"})
        before = client.wait_for("schedule", version=2)
        client.send("report/camp/demand", demand)
        client.wait_for("receipt/camp", outcome="accepted")
        planner.process.kill()
        if broker_port:
            client.wait_for("status", online=False)
    eventually(lambda: broker_port or not listening(planner.port))
    planner.start()
    with Listener(planner.port, "flood") as client:
        assert client.wait_for("schedule") == json.loads(planner.get("/api/schedule")[1]) == before
        client.send("report/camp/demand", demand)
        client.wait_for("receipt/camp", outcome="duplicate")
        client.send("control", {"command": "close_slot"})
        assert client.wait_for("schedule", version=3, slot=2)["regions"][0]["requested_kg"] == 1007


def test_the_simulator_gets_all_it_asks_for_on_a_fast_clock(processes, folder, broker_port):
    (folder / "demand_by_slot.csv").write_text("region,slot,kg\nA,2,300\n")
    (folder / "scenario.toml").unlink()
    (folder / "vehicles.csv").write_text("id,depot,capacity_kg,speed_kmh,count\nvan,D,1000,60,2\n")
    planner = RunningPlanner(processes, folder, broker_port, "--clock=6000x").start()
    command = [
        script("relief-sim"),
        folder,
        f"--broker=mqtt://127.0.0.1:{planner.port}",
        "--until-done",
        "--json",
    ]
    tally = json.loads(subprocess.run(command, capture_output=True, timeout=60, check=True).stdout)
    assert tally["delivered_kg"] == tally["requested_kg"] == 2300
    eventually(lambda: planner.metric("relief_delivered_kg") == 2300, 20)
    assert planner.metric("relief_reports_total", outcome="rejected") == 0


def test_stock_mosquitto_clients_as_in_the_readme(processes, broker_port):
    planner = RunningPlanner(processes, "chi-chi", broker_port).start()

    def mosquitto_client(tool, topic, *flags):
        command = [
            system_tool(tool),
            "-h",
            "127.0.0.1",
            "-p",
            str(planner.port),
            "-q",
            "1",
            "-t",
            f"relief/v1/chi-chi/{topic}",
        ]
        return subprocess.run(
            [*command, *flags], capture_output=True, text=True, timeout=30, check=True
        ).stdout

    assert "S4-R27" in mosquitto_client("mosquitto_sub", "schedule", "-C", "1")
    mosquitto_client("mosquitto_pub", "report/me/road", "-m", '{"road": "S4-R27", "closed": true}')
    mosquitto_client("mosquitto_pub", "report/me/demand", "-m", '{"id": "d1", "region": "R27", "kg": 2000}')
    mosquitto_client("mosquitto_pub", "control", "-m", '{"command": "close_slot"}')
    answer = eventually(
        lambda: '"slot":1' in (text := mosquitto_client("mosquitto_sub", "schedule", "-C", "1")) and text
    )
    assert "S4-R27" not in answer
    assert (
        sum(s["kg"] for trip in json.loads(answer)["trips"] for s in trip["stops"] if s["region"] == "R27")
        == 6700
    )


def test_it_is_not_ready_until_its_broker_comes(processes, folder):
    planner = RunningPlanner(processes, folder, free_port()).launch()
    eventually(lambda: planner.get("/api/schedule")[0] == 200)
    assert planner.get("/readyz")[0] == 503
    with Listener(mosquitto(processes, planner.port), "flood") as client:
        client.wait_for("schedule", version=1)
    assert planner.get("/readyz")[0] == 200
    assert "cannot be reached" in planner.process.output()
