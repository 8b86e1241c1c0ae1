"""What those who write terminals are given is true."""

import csv
import json
import re
import sys
import time
from pathlib import Path

import jsonschema
from typer.testing import CliRunner

from planner.cli import app
from planner.formats.asyncapi import CHANNELS, EXAMPLES, documents
from tests.support.brokers import Listener
from tests.support.processes import RunningPlanner, eventually, script
from tests.support.scenarios import write_folder

DOCS = Path(__file__).parents[2] / "docs"


def test_the_documents_are_those_that_the_models_give():
    """If not: python -m planner.formats.asyncapi docs/api"""
    files = (DOCS / "api").rglob("*.json")
    assert {
        file.relative_to(DOCS / "api").as_posix(): json.loads(file.read_text()) for file in files
    } == documents()


def test_each_example_fits_its_schema_and_its_model():
    described = documents()
    for name, examples in EXAMPLES.items():
        for payload in examples.values():
            jsonschema.validate(payload, described[f"schemas/{name}.json"])
            CHANNELS[name][1].model_validate(payload)


def test_the_terminal_in_the_docs_works_and_every_message_fits_its_schema(processes):
    (program,) = re.findall(r"```python\n(.*?)```", (DOCS / "terminals.md").read_text(), re.DOTALL)
    folder = write_folder(processes.folder / "flood")
    (folder / "demand_by_slot.csv").write_text("region,slot,kg\nA,1,1.5\n")
    planner = RunningPlanner(processes, folder, None).start()
    with Listener(planner.port, "flood") as client:
        processes.start(sys.executable, "-c", program, "flood", "V", planner.port, stdin=-1).stdin.close()
        eventually(
            lambda: planner.metric("relief_delivered_kg") == 1000 and not planner.metric("relief_open_trips"),
            20,
        )
        processes.start(script("relief-sim"), folder, f"--broker=127.0.0.1:{planner.port}")

        def simulated_a_slot():
            client.send("control", {"command": "close_slot", "time": 1.5})
            time.sleep(0.3)
            return client.heard["report/gateway-1/road"] and client.heard["receipt/field-team"]

        eventually(simulated_a_slot, 60)
        planner.process.terminate()
        client.wait_for("status", online=False)
    described = documents()
    for topic in list(client.heard):
        (name,) = (
            name
            for name, channel in described["asyncapi.json"]["channels"].items()
            if re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", channel["address"]), client.root + topic)
        )
        for document in client.documents(topic):
            jsonschema.validate(document, described[f"schemas/{name}.json"])


def test_plan_writes_csv_and_driver_sheets_in_which_text_stays_text(tmp_path):
    vehicles = "id,depot,capacity_kg,speed_kmh\n@V,D,1000,60\nW,D,1000,60\n"
    folder = write_folder(
        tmp_path / "flood", regions="id,name,demand_kg\nA,=1+1,1000\nB,<b>,1000\n", vehicles=vehicles
    )
    flags = [f"--csv={tmp_path}/stops.csv", f"--sheets={tmp_path}/drivers.html", "--generations=1"]
    assert CliRunner().invoke(app, ["plan", str(folder), *flags]).exit_code == 0
    rows = list(csv.DictReader((tmp_path / "stops.csv").read_text("utf-8-sig").splitlines()))
    assert {(row["name"], row["kg"]) for row in rows} == {("'=1+1", "1000"), ("<b>", "1000")}
    assert {row["vehicle"] for row in rows} == {"'@V", "W"}
    page = (tmp_path / "drivers.html").read_text()
    assert (page.count('class="sheet"'), "&lt;b&gt;" in page, "By D-A" in page) == (2, True, True)
