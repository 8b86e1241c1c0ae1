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
