"""What a release has stored opens in every later one. The files in stored/ must never be edited."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from planner.operation.state import State
from planner.stream.folding import fold_all
from planner.stream.kafka.records import Record, Snapshot
from planner.stream.sqlite.state_folder import open_state_folder, original_scenario

FORMAT_1 = Path(__file__).parent / "stored" / "format-1"


def assert_whole(state):
    amounts = {name: (region.requested_kg, region.delivered_kg) for name, region in state.regions.items()}
    assert amounts == {"A": (1200, 900), "B": (1000, 0), "J": (50, 0)}
    assert (state.version, state.slot, state.stocks["D"].kg, state.closed_roads()) == (3, 2, 4120, {"A-B"})
    assert state.has_counted("demand", "field", "d0")


def test_a_state_folder_of_format_1(tmp_path):
    shutil.copytree(FORMAT_1, tmp_path, dirs_exist_ok=True)
    with closing(sqlite3.connect(tmp_path / "events.sqlite")) as database:
        database.executescript((FORMAT_1 / "events.sql").read_text())
    with open_state_folder(tmp_path, original_scenario(tmp_path)) as (_, state):
        assert_whole(state)


def test_kafka_records_of_format_1():
    snapshot = Snapshot.unpack((FORMAT_1 / "kafka-snapshot").read_bytes())
    state = State.restored(original_scenario(FORMAT_1), snapshot.state.encode())
    fold_all(state, Record.unpack((FORMAT_1 / "kafka-record").read_bytes()).entries(state))
    assert_whole(state)
