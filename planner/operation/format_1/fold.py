"""One event at a time into the state of format 1."""

from collections.abc import Callable
from typing import Any

from planner.model.base import MINUTE
from planner.model.events import (
    CasualtyReport,
    Command,
    DemandReport,
    Entry,
    Planned,
    RegionReport,
    Report,
    RoadReport,
    SlotClosed,
    Started,
    StockReport,
    VehicleReport,
)
from planner.model.schedule import Outcome
from planner.operation.format_1.dispatching import call_for_plan, on_plan
from planner.operation.format_1.reports import on_casualty, on_demand, on_region, on_road, on_stock
from planner.operation.format_1.state import Counted, Rejected, State
from planner.operation.format_1.vehicles import on_vehicle
from planner.operation.readings import NEVER

MAX_SECONDS_AHEAD = 5 * MINUTE


def fold(state: State, entry: Entry) -> tuple[Outcome, str | None]:
    """Returns what became of the event, and the reason if it was rejected."""
    at, event, source = entry
    if at > state.now:
        state.now = at
    try:
        if on_event := _ON_EVENT.get(type(event)):
            return on_event(state, event), None
        report: Any = event
        time = max(0, report.time.timestamp()) if report.time else state.now
        if time > state.now + MAX_SECONDS_AHEAD:
            time = state.now
        return _ON_REPORT[type(report)](state, report, source, time), None
    except Rejected as rejection:
        return "rejected", str(rejection)


def _on_started(state: State, started: Started) -> Outcome:
    state.clock_speed, state.clock_set = started.clock_speed, (state.now, started.real_time)
    if state.opened == NEVER:
        state.basis = started.fingerprint
        state.opened = state.slot_start = state.now
        for region in state.regions.values():
            region.waiting_since = state.now
        call_for_plan(state, state.now)
    return "accepted"


def _on_slot_closed(state: State, closed: SlotClosed) -> Outcome:
    if closed.slot <= state.slot:
        return "duplicate"
    state.slot, state.slot_start = closed.slot, closed.slot_start
    state.now = max(state.now, closed.slot_start)
    call_for_plan(state, closed.plan_from)
    return "accepted"


def _on_command(state: State, command: Command, source: str, time: float) -> Outcome:
    if state.opened == NEVER:
        raise Rejected("the operation has not opened yet")
    if command.id is not None and not state.first_time(command.kind, source, command.id, Counted(time)):
        return "duplicate"
    if command.command == "replan":
        call_for_plan(state, state.now)
        return "accepted"
    # A clock that stands still moves on by a slot. A running one starts the next slot early.
    start = round(state.now) if state.clock_speed else state.slot_start + state.scenario.settings.slot_seconds
    return _on_slot_closed(state, SlotClosed(slot=state.slot + 1, slot_start=start, plan_from=start))


_ON_REPORT: dict[type[Report], Callable[[State, Any, str, float], Outcome]] = {
    RoadReport: on_road,
    CasualtyReport: on_casualty,
    DemandReport: on_demand,
    StockReport: on_stock,
    RegionReport: on_region,
    VehicleReport: on_vehicle,
    Command: _on_command,
}
_ON_EVENT: dict[type, Callable[[State, Any], Outcome]] = {
    Started: _on_started,
    SlotClosed: _on_slot_closed,
    Planned: on_plan,
}
