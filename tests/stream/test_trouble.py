"""The real command, while things break."""

import csv
import json
import os
import resource
import signal
import subprocess
import sys
import time
from datetime import datetime

import pytest

from tests.support.brokers import Listener, mosquitto
from tests.support.chaos import survive
from tests.support.processes import RunningPlanner, eventually, script
from tests.support.scenarios import write_folder

FAILING_SEARCH = """
import pathlib
from planner.cli import app
from planner.planning.planner import Planner
from planner.stream import searcher

def plan(*arguments, plan=Planner.plan):
    if pathlib.Path("fail").exists():
        raise MemoryError
    return plan(*arguments)

Planner.plan, searcher.RETRY_SECONDS = plan, 0.1
app()
"""
UNSTEADY_HOST = """
import json, pathlib, time
from planner.cli import app
from planner.stream import clock, service

def shifted(read, by):
    return lambda: read() + json.loads(pathlib.Path("host.json").read_text())[by]

time.time, clock.elapsed_seconds = shifted(time.time, "clock"), shifted(clock.elapsed_seconds, "elapsed")
service.HEARTBEAT_SECONDS = 0.1
app()
"""


@pytest.fixture
def folder(tmp_path):
    return write_folder(tmp_path / "flood")


def test_closures_bring_one_new_version_that_an_offline_terminal_gets_later(processes, folder, broker_port):
    planner = RunningPlanner(processes, folder, broker_port).start()
    with Listener(planner.port, "flood") as client:
        for closed in (True, False, True):
            client.send("report/gate/road", {"road": "D-A", "closed": closed})
        assert client.wait_for("schedule", version=2)["slot"] == 0
    with Listener(planner.port, "flood", ["vehicle/V/schedule"]) as terminal:
        assert terminal.wait_for("vehicle/V/schedule")["trips"][0]["stops"][0]["roads"] == ["D-B", "A-B"]
    assert planner.metric("relief_schedule_version") == 2


def test_no_request_is_lost_or_doubled_by_kills_and_broker_restarts(processes):
    assert survive(processes, kills=3, broker_restarts=1).requests > 0


def test_the_embedded_broker_is_started_again_and_told_the_schedule(processes, folder):
    planner = RunningPlanner(processes, folder, None).start()
    (broker,) = planner.children()
    os.kill(broker, signal.SIGKILL)
    eventually(lambda: planner.children() not in ([], [broker]) and planner.get("/readyz")[0] == 200, 30)
    with Listener(planner.port, "flood") as client:
        client.wait_for("schedule", version=1)


def test_a_broker_that_forgot_is_told_again(processes, folder):
    planner = RunningPlanner(processes, folder, mosquitto(processes)).start()
    processes.mosquitto.kill()
    eventually(lambda: planner.get("/readyz")[0] == 503, 10)
    (processes.folder / "mosquitto.db").unlink(missing_ok=True)
    with Listener(mosquitto(processes, planner.port), "flood") as client:
        assert client.wait_for("vehicle/V/schedule", version=1)["trips"]


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process")
def test_a_full_disk_stops_receipts_until_there_is_room(processes, folder):
    planner = RunningPlanner(processes, folder, mosquitto(processes)).start()
    written = (processes.folder / "relief-state/flood/events.sqlite-wal").stat().st_size
    resource.prlimit(planner.process.pid, resource.RLIMIT_FSIZE, (written, resource.RLIM_INFINITY))
    with Listener(planner.port, "flood") as client:
        client.send("report/camp/demand", {"id": "d1", "region": "A", "kg": 7})
        eventually(
            lambda: any("cannot be written" in s.get("trouble", "") for s in client.documents("status")), 20
        )
        assert (planner.get("/readyz")[0], client.documents("receipt/camp")) == (503, [])
        planner.process.kill()
        planner.process.wait()
        planner.start()  # the broker still has it, as it was never acknowledged
        client.wait_for("receipt/camp", id="d1", outcome="accepted")
        written = (processes.folder / "relief-state/flood/events.sqlite-wal").stat().st_size
        resource.prlimit(planner.process.pid, resource.RLIMIT_FSIZE, (written, resource.RLIM_INFINITY))
        client.send("report/camp/demand", {"id": "d2", "region": "A", "kg": 7})
        eventually(lambda: planner.get("/readyz")[0] == 503, 20)
        resource.prlimit(planner.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        client.wait_for("receipt/camp", id="d2", outcome="accepted")
    assert (planner.get("/readyz")[0], planner.metric("relief_outstanding_kg")) == (200, 2014)


def test_a_failing_search_keeps_the_last_plan_says_that_planning_is_stalled_and_recovers(processes, folder):
    planner = RunningPlanner(processes, folder, None)
    planner.command[:1] = [sys.executable, "-c", FAILING_SEARCH]
    with Listener(planner.start().port, "flood") as client:
        (processes.folder / "fail").touch()
        client.send("control", {"command": "close_slot"})
        eventually(lambda: planner.metric("relief_planning_stalled"), 20)
        status, cause = planner.get("/readyz")
        assert (status, "search failed (MemoryError" in cause) == (503, True)
        client.wait_for("status", trouble=cause.strip())
        assert planner.schedule()["version"] == 1
        (processes.folder / "fail").unlink()
        client.wait_for("schedule", version=2, slot=1)
        eventually(lambda: "trouble" not in client.documents("status")[-1], 20)
    assert (planner.get("/readyz")[0], planner.metric("relief_planning_stalled")) == (200, 0)
    assert planner.metric("relief_plans_total", outcome="failed") >= 3


def test_a_host_clock_that_jumps_a_year_ahead_and_back_does_not_stop_the_slots(processes, folder):
    year = 365 * 24 * 60

    def set_host(passed_minutes, wrong_by_minutes):
        shifts = {"elapsed": 60 * passed_minutes, "clock": 60 * (passed_minutes + wrong_by_minutes)}
        (processes.folder / "next.json").write_text(json.dumps(shifts))
        (processes.folder / "next.json").replace(processes.folder / "host.json")

    set_host(0, 0)
    planner = RunningPlanner(processes, folder, None, "--clock=wall")
    planner.command[:1] = [sys.executable, "-c", UNSTEADY_HOST]
    with Listener(planner.start().port, "flood") as client:
        for version, passed, wrong_by in ((2, 0, year), (3, 6, 0)):
            set_host(passed, wrong_by)
            eventually(lambda: "jumped" in client.wait_for("status").get("trouble", ""), 20)
            assert planner.schedule()["version"] == version - 1
            set_host(passed + 6, wrong_by)
            slot = client.wait_for("schedule", version=version)["slot"]
            eventually(lambda: "trouble" not in client.wait_for("status"), 20)
        set_host(12 + 61, 0)
        start = datetime.fromisoformat(client.wait_for("schedule", slot=slot + 1)["start"])
        assert start.timestamp() == pytest.approx(time.time() + 73 * 60, abs=600)


def test_a_second_planner_on_one_broker_is_named(processes, folder):
    port = mosquitto(processes)
    planners = [RunningPlanner(processes, folder, port, f"--state={n}").launch() for n in range(2)]
    eventually(lambda: any("client id seems to be in use" in p.process.output() for p in planners), 60)


def test_a_flood_of_readings_holds_up_neither_a_request_nor_the_slot(processes, folder, broker_port):
    planner, batches = RunningPlanner(processes, folder, broker_port).start(), 150
    with Listener(planner.port, "flood", ["schedule", "receipt/camp"]) as client:
        planner.process.send_signal(signal.SIGSTOP)  # so that all of the flood is ahead of the request
        for _ in range(batches):
            client.send("report/gate/road", [{"road": "D-A", "traffic": 1}] * 5000)
        client.send("report/camp/demand", {"id": "d1", "region": "A", "kg": 7})
        client.send("control", {"command": "close_slot"})
        planner.process.send_signal(signal.SIGCONT)
        client.wait_for("receipt/camp", id="d1")
        client.wait_for("schedule", slot=1)
        assert planner.metric("relief_reports_total", kind="road") < batches * 5000


def test_report_gives_the_trail_of_a_running_operation_with_text_kept_as_text(processes, folder):
    (folder / "regions.csv").write_text("id,name,demand_kg\nA,<b>Upper</b>,1000\nB,=1+1,1000\n")
    planner = RunningPlanner(processes, folder, None, "--state=state").start()
    with Listener(planner.port, "flood") as client:
        client.send("report/camp/demand", {"id": "@d1", "region": "A", "kg": 7})
        client.send(
            "vehicle/V/status", {"id": 1, "event": "delivered", "trip": "T1", "region": "A", "kg": 900}
        )
        client.wait_for("receipt/V")
        client.wait_for("receipt/camp")
    subprocess.run([script("relief-planner"), "report", "state"], cwd=processes.folder, check=True)
    out = processes.folder / "report"
    regions, trail = (
        list(csv.reader((out / name).read_text("utf-8-sig").splitlines()))
        for name in ("regions.csv", "trail.csv")
    )
    assert regions[1:] == [["A", "<b>Upper</b>", "1007", "900", "107"], ["B", "'=1+1", "1000", "0", "1000"]]
    assert ["requested", "7", "A", "", "camp", "'@d1"] in [line[1:] for line in trail]
    assert "&lt;b&gt;Upper" in (out / "report.html").read_text()


def test_odd_topics_get_a_rejection_and_stop_nothing(processes, folder):
    planner = RunningPlanner(processes, folder, mosquitto(processes)).start()
    with Listener(planner.port, "flood", ["receipt/+", "schedule"]) as client:
        client.send(f"vehicle/{'*' * 22_000}/status", {"event": "offline"})
        columns = {"depot": "D", "capacity_kg": 1, "speed_kmh": 1}
        client.send("vehicle/X%EF%BF%BF/status", {"event": "available"} | columns)
        client.send("control", {"command": "replan"})
        client.wait_for("schedule", version=2)
        client.send("report/camp/demands", {})
        assert "should be one of" in client.wait_for("receipt/camp", outcome="rejected")["reason"]
    assert "dropped" not in planner.process.output()


def test_a_large_batch_of_receipts_holds_up_no_other(processes, folder, broker_port):
    planner = RunningPlanner(processes, folder, broker_port).start()
    with Listener(planner.port, "flood", ["receipt/+"]) as client:
        client.send("report/big/demand", [{"id": n, "region": "A", "kg": 1} for n in range(10_000)])
        eventually(lambda: client.heard["receipt/big"])
        client.send("report/camp/demand", {"id": "d1", "region": "A", "kg": 7})
        client.wait_for("receipt/camp")
        assert len(client.heard["receipt/big"]) < 10_000
        eventually(lambda: len(set(client.heard["receipt/big"])) >= 10_000)


def test_a_command_that_the_embedded_broker_repeats_during_a_stall_runs_once(processes, folder):
    planner = RunningPlanner(processes, folder, None).start()
    with Listener(planner.port, "flood") as client:
        planner.process.send_signal(signal.SIGSTOP)
        client.send("control", {"command": "close_slot"})
        time.sleep(5)
        planner.process.send_signal(signal.SIGCONT)
        client.wait_for("schedule", version=2)
    assert planner.metric("relief_slot") == 1
