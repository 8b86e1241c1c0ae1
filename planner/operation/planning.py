"""One plan: road weights, paths, the search, the check."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from planner.model.base import to_time
from planner.model.events import Entry, Planned, Started
from planner.model.options import SearchOptions
from planner.model.scenario import Scenario
from planner.model.schedule import Schedule
from planner.operation.checker import Checker
from planner.operation.fold import fold
from planner.operation.posing import pose
from planner.operation.shortfall import summarise_regions
from planner.operation.situation import Situation, snapshot
from planner.operation.state import State
from planner.operation.timetable import Timetable
from planner.roads.network import Network, RoadTravel
from planner.roads.travel import DirectTravel, Travel
from planner.search.paper import genetic

Stopwatch = Callable[[str], AbstractContextManager[object]]
SOLVERS = {"paper": genetic.solve}


def opening_situation(scenario: Scenario, start: float) -> Situation:
    state = State.of(scenario)
    fold(state, Entry(round(start), Started(clock_speed=0)))
    return snapshot(state)


class Planner:
    """Keeps what all plans for a scenario share."""

    def __init__(self, scenario: Scenario) -> None:
        self._network = Network(scenario)
        self._direct = DirectTravel(scenario) if scenario.roads is None else None
        self.timed: Stopwatch = nullcontext

    def travel(self, situation: Situation, threads: int | None = None) -> tuple[Travel, Checker]:
        """The ways between sites in this situation, and a checker that knows the same road lengths."""
        with self.timed("weights"):
            effective_km = self._network.effective_km(situation.roads)
        with self.timed("paths"):
            speeds = {vehicle.speed_kmh for vehicle in situation.vehicles.values()}
            travel = self._direct or RoadTravel(self._network, effective_km, speeds, threads)
        return travel, Checker(situation, lambda road: effective_km[self._network.road_index[road]])

    def plan(self, situation: Situation, options: SearchOptions) -> Planned:
        travel, checker = self.travel(situation, options.threads)
        timetable = Timetable(situation, travel)
        with self.timed("search"):
            solution = SOLVERS[options.solver](pose(timetable), options)
        with self.timed("check"):
            vehicles, sites = list(timetable.standing), situation.scenario.sites
            for vehicle, stops, end_depot in solution.routes:
                timetable.add(vehicles[vehicle], [(sites[site], kg) for site, kg in stops], sites[end_depot])
            trips = sorted(timetable.trips, key=lambda trip: trip.depart)
            regions = summarise_regions(timetable)
            totals = checker.check(trips, regions)
        schedule = Schedule(
            operation=situation.scenario.name,
            version=situation.version,
            slot=situation.slot,
            start=to_time(situation.start),
            trips=trips,
            regions=regions,
            totals=totals,
        )
        return Planned(request=situation.request, schedule=schedule, recalled=tuple(timetable.recalled))
