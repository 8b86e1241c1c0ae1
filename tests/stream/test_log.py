import sqlite3
from contextlib import closing

import pytest

from planner import InputError
from planner.stream.log import open_log
from tests.support.operation import Operation
from tests.support.scenarios import scenario


@pytest.fixture
def entries(tmp_path):
    operation = Operation(scenario())
    operation.report("road", road="D-A", traffic=0, closed=False, time="9999-01-01T00:00:00+08:00")
    operation.vehicle("delivered", trip="T1", region="A", kg=0)
    operation.close_slot()
    with open_log(tmp_path, "first") as log:
        log.append(operation.log)
    return operation.log


def test_entries_come_back_as_they_went_in(tmp_path, entries):
    with open_log(tmp_path, "first") as log:
        assert list(log) == entries


def test_another_scenario_is_refused(tmp_path, entries):
    with pytest.raises(InputError, match="not the one"), open_log(tmp_path, "second"):
        pass


def test_a_newer_format_is_refused(tmp_path, entries):
    with closing(sqlite3.connect(tmp_path / "events.sqlite")) as database:
        assert database.execute("PRAGMA journal_mode").fetchone() == ("wal",)
        database.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="format 99"), open_log(tmp_path, "first"):
        pass


def test_a_second_planner_is_refused(tmp_path):
    with (
        open_log(tmp_path, "first"),
        pytest.raises(InputError, match="Another planner"),
        open_log(tmp_path, "first"),
    ):
        pass
