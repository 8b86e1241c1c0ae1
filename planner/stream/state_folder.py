"""An operation's folder: its log, a copy of the scenario that it began with, and a lock."""

import filecmp
import logging
import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import filelock

from planner.formats.findings import Findings
from planner.formats.scenario_folder import read_scenario
from planner.model.base import InputError
from planner.model.events import Entry
from planner.model.scenario import Scenario
from planner.model.schedule import Outcome
from planner.operation.fold import fold
from planner.operation.state import State
from planner.stream.log import EventLog, open_log

SCENARIO_COPY = "scenario"
NAME_FILE = "operation.txt"  # a scenario without a name is called after its folder, which the copy is not
FIXED_SETTINGS = (
    "name",
    "slot_minutes",
    "horizon_hours",
    "confirm_deliveries",
    "accept_minutes",
    "kg_per_person",
    "readings",
)
logger = logging.getLogger(__name__)


@contextmanager
def open_state_folder(folder: Path, scenario: Scenario) -> Iterator[EventLog]:
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(filelock.FileLock(folder / "lock", blocking=False))
            log = stack.enter_context(open_log(folder))
            if log.empty:
                _keep_copy(scenario, folder / SCENARIO_COPY)
            else:
                _require_unchanged(scenario, folder)
        except filelock.Timeout:
            raise InputError(f"Another planner is using the state folder {folder}.") from None
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"The state folder {folder} cannot be used: {error}") from None
        yield log


def recover_state(scenario: Scenario, log: EventLog) -> State:
    snapshot, entries = log.read()
    state = State.restored(scenario, snapshot) if snapshot else State.of(scenario)
    for entry in entries:
        fold_safely(state, entry)
    return state


def fold_safely(state: State, entry: Entry) -> tuple[Outcome, str | None]:
    """Faust would drop the rest of the group, and every restart would stop at the same entry."""
    try:
        return fold(state, entry)
    except Exception:
        logger.exception("A %s event could not be applied. It stays in the log.", entry.event.kind)
        return "rejected", "the planner failed on this report"


def original_scenario(folder: Path) -> Scenario:
    copy = folder / SCENARIO_COPY
    try:
        name = (copy / NAME_FILE).read_text(encoding="utf-8")
    except OSError as error:
        raise InputError(f"The copy of the scenario in {copy} cannot be read: {error.strerror}") from None
    return read_scenario(copy, Findings(), name)


def _keep_copy(scenario: Scenario, copy: Path) -> None:
    """The log means nothing without it, so it is synced like the log."""
    contents = {file.name: file.read_bytes() for file in scenario.files} | {NAME_FILE: scenario.name.encode()}
    copy.mkdir(exist_ok=True)
    for name, content in contents.items():
        with (copy / name).open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())


def _require_unchanged(scenario: Scenario, folder: Path) -> None:
    copy = folder / SCENARIO_COPY
    if all(
        (copy / file.name).exists() and filecmp.cmp(file, copy / file.name, shallow=False)
        for file in scenario.files
    ):
        same_files = {file.name for file in copy.iterdir()} == {
            NAME_FILE,
            *(file.name for file in scenario.files),
        }
        if same_files and (copy / NAME_FILE).read_text(encoding="utf-8") == scenario.name:
            return
    if changed := _changes(original_scenario(folder), scenario):
        raise InputError(
            f"The scenario has changed since the operation in {folder} began: {', '.join(changed)}. "
            f"To carry on, put back the files kept in {copy}, and send the changes as reports. "
            "To begin anew, give another --state folder."
        )


def _changes(before: Scenario, now: Scenario) -> list[str]:
    """Only what the meaning of the log rests on. Other settings take effect at the next plan."""
    changed = [
        name for name in FIXED_SETTINGS if getattr(before.settings, name) != getattr(now.settings, name)
    ]
    changed += [
        name
        for name in ("regions", "depots", "vehicles", "distances_km")
        if getattr(before, name) != getattr(now, name)
    ]
    return changed + ["roads"] * (list((before.roads or {}).values()) != list((now.roads or {}).values()))
