"""How road reports change the state."""

import math

from planner.model.base import MINUTE
from planner.model.events import RoadReport
from planner.model.maps.locator import locator_of
from planner.model.scenario import Scenario
from planner.model.schedule import Outcome
from planner.operation.dispatching import call_for_plan
from planner.operation.readings import RoadReadings, best_outcome
from planner.operation.state import Rejected, SetAside, State


def on_road(state: State, report: RoadReport, source: str, time: float) -> Outcome:
    if report.closed is None:  # whoever reports a closure is no sensor, and may well stay silent
        state.sensors[source] = state.now
        # Most readings are of a road that has had one before, and need no look at the map.
        if report.road in state.roads:
            return _read(state, report.road, report, source, time)
    names = _find_roads(state.scenario, report)
    assert state.scenario.roads
    for name in names:
        state.roads.setdefault(name, RoadReadings.of(state.scenario.roads[name]))
    outcomes = [_read(state, name, report, source, time) for name in names]
    if report.closed is not None:
        outcomes += _close_or_lift(state, names, report, source, time)
    return best_outcome(outcomes)


def _read(state: State, name: str, report: RoadReport, source: str, time: float) -> Outcome:
    readings, settings, traffic = state.roads[name], state.scenario.settings.readings, report.traffic
    if traffic is None and report.speed_kmh is not None and state.scenario.roads:
        limit_kmh = state.scenario.roads[name].speed_kmh
        traffic = 100 * max(
            0.0, 1 - report.speed_kmh / (limit_kmh if limit_kmh < math.inf else settings.usual_speed_kmh)
        )
    window, outcomes = settings.window_minutes * MINUTE, []
    if report.condition is not None:
        outcomes.append(readings.condition.update(source, report.condition, time, window))
    if traffic is not None:
        outcomes.append(readings.traffic.update(source, traffic, time, window))
    if report.turns is not None:
        outcomes.append(readings.turns.update(source, report.turns, time, window))
    return outcomes[0] if len(outcomes) == 1 else best_outcome(outcomes)


def _close_or_lift(
    state: State, names: list[str], report: RoadReport, source: str, time: float
) -> list[Outcome]:
    automatic = bool(report.automatic) or "/" in source  # only a gateway's device has a source like that
    outcomes: dict[str, Outcome] = {}
    changed = set()
    for name in names:
        closures = state.roads[name].closed
        was_closed = bool(closures)
        outcomes[name] = (
            closures.close(source, time) if report.closed else closures.lift(source, time, automatic)
        )
        if bool(closures) != was_closed:
            changed.add(name)
    if changed:
        state.news += 1
        if _is_in_the_way(state, changed) if report.closed else _someone_is_cut_off(state):
            call_for_plan(state, state.now, urgent=True)
    if stale := [name for name, outcome in outcomes.items() if outcome == "stale"]:
        closures = state.roads[stale[0]].closed
        said, newer, at = (
            ("closure", "opened", closures.last_lifted(source))
            if report.closed
            else ("reopening", "closed", max(closures.held.values()))
        )
        local = state.scenario.settings.local
        raise SetAside(
            f"the {said} of road {stale[0]} is dated {local(time).isoformat()}, "
            f"and a report of {local(at).isoformat()} {newer} it",
            at_odds=any(bool(state.roads[name].closed) != report.closed for name in stale),
        )
    return list(outcomes.values())


def _is_in_the_way(state: State, roads: set[str]) -> bool:
    return any(not roads.isdisjoint(dispatch.roads_ahead) for dispatch in state.open_trips.values())


def _someone_is_cut_off(state: State) -> bool:
    schedule = state.schedule
    return schedule is not None and (
        bool(schedule.instructions) or any(region.reason == "unreachable" for region in schedule.regions)
    )


def _find_roads(scenario: Scenario, report: RoadReport) -> list[str]:
    roads, reach_km = scenario.roads, scenario.settings.readings.road_within_km
    if roads is None:
        raise Rejected("this scenario has no roads")
    if report.road is not None:
        if names := roads.called(report.road):
            return names
        raise Rejected(f"unknown road {report.road!r}")
    assert report.lat is not None
    assert report.lon is not None
    nearest = locator_of(roads).nearest((report.lat, report.lon))
    if nearest is None or nearest.km > reach_km:
        raise Rejected(f"no road within {reach_km:g} km of {report.lat}, {report.lon}")
    return [nearest.road]
