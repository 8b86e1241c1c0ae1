"""How road, casualty, demand and stock reports change the state."""

import math
from dataclasses import replace

from pydantic import ValidationError

from planner.model.base import MINUTE
from planner.model.events import CasualtyReport, DemandReport, RegionReport, RoadReport, StockReport
from planner.model.locator import locator_of
from planner.model.road_map import Road
from planner.model.scenario import MAX_REGIONS, Region, Scenario
from planner.model.schedule import Outcome
from planner.operation.readings import Latest, RoadReadings, best_outcome
from planner.operation.state import RegionState, Rejected, State


def on_road(state: State, report: RoadReport, source: str, time: float) -> Outcome:
    settings, outcomes = state.scenario.settings.readings, []
    for road in _find_roads(state.scenario, report):
        if road.id not in state.roads:
            state.roads[road.id] = RoadReadings(Latest(road.closed))
        readings, traffic = state.roads[road.id], report.traffic
        if traffic is None and report.speed_kmh is not None:
            usual_kmh = road.speed_kmh if math.isfinite(road.speed_kmh) else settings.usual_speed_kmh
            traffic = 100 * max(0.0, 1 - report.speed_kmh / usual_kmh)
        for gauge, value in (
            (readings.condition, report.condition),
            (readings.traffic, traffic),
            (readings.turns, report.turns),
        ):
            if value is not None:
                outcomes.append(gauge.update(source, value, time, settings.window_minutes * MINUTE))
        if report.closed is not None:
            outcomes.append(readings.closed.update(report.closed, time))
    return best_outcome(outcomes)


def _find_roads(scenario: Scenario, report: RoadReport) -> list[Road]:
    roads, reach_km = scenario.roads, scenario.settings.readings.road_within_km
    if roads is None:
        raise Rejected("this scenario has no roads")
    if report.road is not None:
        if names := roads.called(report.road):
            return [roads[name] for name in names]
        raise Rejected(f"unknown road {report.road!r}")
    assert report.lat is not None
    assert report.lon is not None
    nearest = locator_of(roads).nearest((report.lat, report.lon))
    if nearest is None or nearest.km > reach_km:
        raise Rejected(f"no road within {reach_km:g} km of {report.lat}, {report.lon}")
    return [roads[nearest.road]]


def on_region(state: State, report: RegionReport, source: str, time: float) -> Outcome:
    scenario = state.scenario
    demand_kg = scenario.settings.demand_of(report.affected) if report.demand_kg is None else report.demand_kg
    try:
        region = Region.model_validate(report.model_dump(exclude={"time"}) | {"demand_kg": demand_kg})
    except ValidationError:
        raise Rejected("a region needs demand_kg, or affected where kg_per_person is set") from None
    if scenario.regions.get(region.id) == region:
        return "duplicate"
    if region.id in scenario.regions or region.id in scenario.depots:
        raise Rejected(f"{region.id!r} is already a site; send a demand or casualty report to change it")
    if len(scenario.regions) >= MAX_REGIONS:
        raise Rejected(f"the operation is at the limit of {MAX_REGIONS:,} regions")
    if scenario.distances_km is not None:
        raise Rejected("distances.csv has no distances for a new region")
    if region.lat is None and not (scenario.roads and region.id in scenario.roads.place_number):
        raise Rejected("a new region needs lat and lon, or the id of a junction")
    state.scenario = replace(scenario, regions=scenario.regions | {region.id: region})
    state.regions[region.id] = RegionState.of(region, waiting_since=time)
    return "accepted"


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
