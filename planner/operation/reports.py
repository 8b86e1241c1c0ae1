"""How road, casualty, demand and stock reports change the state."""

from planner.model.base import MINUTE
from planner.model.events import CasualtyReport, DemandReport, RoadReport, StockReport
from planner.model.scenario import Road, Scenario
from planner.model.schedule import Outcome
from planner.operation.readings import Latest, RoadReadings, best_outcome
from planner.operation.state import Rejected, State


def on_road(state: State, report: RoadReport, source: str, time: float) -> Outcome:
    road, settings = _find_road(state.scenario, report), state.scenario.settings.readings
    if road.id not in state.roads:
        state.roads[road.id] = RoadReadings(Latest(road.closed))
    readings, traffic = state.roads[road.id], report.traffic
    if traffic is None and report.speed_kmh is not None:
        traffic = 100 * max(0.0, 1 - report.speed_kmh / (road.speed_kmh or settings.usual_speed_kmh))
    outcomes = [
        gauge.update(source, value, time, settings.window_minutes * MINUTE)
        for gauge, value in (
            (readings.condition, report.condition),
            (readings.traffic, traffic),
            (readings.turns, report.turns),
        )
        if value is not None
    ]
    if report.closed is not None:
        outcomes.append(readings.closed.update(report.closed, time))
    return best_outcome(outcomes)


def _find_road(scenario: Scenario, report: RoadReport) -> Road:
    if scenario.roads is None:
        raise Rejected("this scenario has no roads")
    if report.road is not None:
        if report.road not in scenario.roads:
            raise Rejected(f"unknown road {report.road!r}")
        return scenario.roads[report.road]
    assert report.lat is not None
    assert report.lon is not None
    if road := scenario.road_near((report.lat, report.lon)):
        return road
    raise Rejected(
        f"no road within {scenario.settings.readings.road_within_km:g} km of {report.lat}, {report.lon}"
    )


def on_casualty(state: State, report: CasualtyReport, source: str, time: float) -> Outcome:
    region = state.region(report.region)
    figures = ((region.affected, report.affected), (region.severe, report.severe))
    return best_outcome([reading.update(people, time) for reading, people in figures if people is not None])


def on_demand(state: State, report: DemandReport, source: str, time: float) -> Outcome:
    region = state.region(report.region)
    if not state.first_time(report.kind, source, report.id):
        return "duplicate"
    if region.need_kg == 0 and report.kg > 0:
        region.waiting_since = max(region.waiting_since, time)
    region.asked_kg += report.kg
    return "accepted"


def on_stock(state: State, report: StockReport, source: str, time: float) -> Outcome:
    if report.depot not in state.stocks:
        raise Rejected(f"unknown depot {report.depot!r}")
    # A count is sent again until its receipt arrives. Without a time, each repeat would look newer.
    if report.id is not None and not state.first_time(report.kind, source, report.id):
        return "duplicate"
    if report.kg is not None:
        return state.stocks[report.depot].recount(report.kg, time)
    assert report.id is not None
    assert report.received_kg is not None
    state.stocks[report.depot].move(("received", source, report.id), report.received_kg, time)
    return "accepted"
