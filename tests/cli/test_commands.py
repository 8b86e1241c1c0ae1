import json
import re
import signal
import socket
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from planner.cli import app
from tests.support.processes import children_of, eventually, free_port, listening, parent_if_alive, script
from tests.support.scenarios import write_folder


def invoke(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield server.getsockname()[1]


def test_init_check_plan(tmp_path):
    assert invoke("init", tmp_path / "new").exit_code == 0
    assert "Regions: 4, in need of 16,200 kg" in invoke("check", tmp_path / "new").stdout
    schedule = json.loads(invoke("plan", tmp_path / "new", "--json", "--generations=5").stdout)
    assert sum(stop["kg"] for trip in schedule["trips"] for stop in trip["stops"]) == 16_200


def test_people_affected_are_enough_for_a_first_plan(tmp_path):
    assert invoke("init", tmp_path, "--goods").exit_code == 0
    report = invoke("check", tmp_path).stdout
    assert "urgency 200): 65 needed, no limit to stock" in report
    assert "Hours, in UTC: vehicles work 06:00-18:00" in report
    assert "With no costs given" in report
    result = invoke("plan", tmp_path, "--json", "--generations=1", "--start=20 Dec 2026 3am")
    schedule = json.loads(result.stdout)
    assert (schedule["trips"][0]["depart"], schedule["totals"]["unmet_kg"]) == (
        "2026-12-20T06:00:00+00:00",
        0,
    )


def test_the_printed_score_includes_the_price_of_vehicle_time(tmp_path):
    invoke("init", tmp_path, "--goods")
    line = invoke("plan", tmp_path, "--generations=1").stdout.splitlines()[-1]
    score, cost, price, _, waiting = map(float, re.findall(r"\d[\d.]*", line.replace(",", "")))
    assert score == pytest.approx(cost + price + waiting, abs=2)


def test_every_output_has_goods_shortfalls_and_local_times(tmp_path):
    folder = write_folder(
        tmp_path / "flood",
        items="id,name,kg_per_unit\n=tents,<b>Tents\x1b,50\n",
        regions="id,lat,lon,=tents\nA,0,0.1,8\n",
        depots="id,lat,lon,=tents\nD,0,0,6\n",
        roads=None,
        scenario='timezone = "Asia/Kathmandu"',
    )
    files = [f"--{kind}={tmp_path / kind}" for kind in ("csv", "sheets", "geojson")]
    printed = invoke("plan", folder, "--generations=1", "--start=2026-12-20T02:15Z", *files).stdout
    for text in ("20 Dec 08:00", "6 =tents", "=tents 75%", "Tents  short: no depot in reach has any left."):
        assert text in printed
    header, stop = (tmp_path / "csv").read_text("utf-8").splitlines()
    assert (header.split(",")[-1], stop.split(",")[-1]) == ("'=tents", "6")
    assert "2026-12-20T08:00:00+05:45" in stop
    page = (tmp_path / "sheets").read_text("utf-8")
    for text in ("Sun 08:00", "Asia/Kathmandu", "6 \u00d7 &lt;b&gt;Tents", "75%"):
        assert text in page
    _, region, leg, _ = (f["properties"] for f in json.loads((tmp_path / "geojson").read_bytes())["features"])
    assert (region["share"], region["items"]["=tents"]["reason"]) == (0.75, "no_stock")
    assert leg["items"] == {"=tents": 6}


def test_init_overwrites_nothing(tmp_path):
    (tmp_path / "regions.csv").write_text("mine")
    assert invoke("init", tmp_path).exit_code == 2
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("regions.csv", "mine")]


def test_check_warns_of_a_region_that_is_cut_off(tmp_path):
    result = invoke(
        "check", write_folder(tmp_path, roads="id,from,to,length_km,oneway\na,D,A,1,\nb,D,B,1,yes\n")
    )
    assert (result.exit_code, re.findall(r"region '(\w)' is unreachable", result.stdout)) == (0, ["B"])


def test_a_name_like_markup_is_shown_as_it_is(tmp_path):
    folder = write_folder(tmp_path, vehicles="id,depot,capacity_kg,speed_kmh\n[/b]:x:,D,1000,60\n")
    assert "[/b]:x:" in invoke("plan", folder, "--generations=1").stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("plan nowhere", "nowhere is not a folder"),
        ("plan chi-chi --seconds 1 --generations 1", "not both"),
        ("plan chi-chi --start 03/04/2026", "--start 03/04/2026 could mean"),
        ("run chi-chi --clock fast", "wall, manual or a speed"),
        ("run chi-chi --broker http://127.0.0.1", "mqtt://HOST:PORT"),
        ("run chi-chi --mqtt-port {busy}", "{busy}: the port is busy"),
        ("run chi-chi --mqtt-port {free} --http 127.0.0.1:{busy}", "{busy}: the port is busy"),
    ],
)
def test_bad_input_exits_2_with_its_cause(arguments, cause, busy_port):
    result = invoke(*arguments.format(busy=busy_port, free=free_port()).split())
    assert result.exit_code == 2
    assert cause.format(busy=busy_port) in result.stderr


def test_help_loads_nothing_heavy():
    program = "import sys, planner.cli, sensors_sim.cli\n"
    program += "print({'numba', 'numpy', 'faust', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


def test_the_demo_delivers_everything_even_if_its_ports_are_busy(processes, busy_port):
    demo = processes.start(
        script("relief-planner"), "demo", "--clock=4000x", f"--mqtt-port={busy_port}", f"--http={busy_port}"
    )
    assert demo.wait(240) == 0
    assert "Delivered 220,900 kg of 220,900 kg" in demo.output()
    assert "was told of 220,900 kg" in demo.output()
    assert "synthetic" in demo.output()
    assert "Traceback" not in demo.output()


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_the_demo_leaves_no_process_behind(processes, stop):
    port = free_port()
    demo = processes.start(script("relief-planner"), "demo", f"--mqtt-port={port}", f"--http={free_port()}")
    eventually(lambda: "Slot 0" in demo.output())
    children = children_of(demo.pid)
    assert len(children) == 2
    demo.send_signal(stop)
    demo.wait(30)
    eventually(lambda: not any(map(parent_if_alive, children)), 20)
    assert not listening(port)
    assert "Traceback" not in demo.output()
