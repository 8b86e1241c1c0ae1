"""All that is known of a running operation. Times are epoch seconds on the operation's clock."""

from dataclasses import dataclass, field
from typing import Literal

from planner.model.scenario import Region, Scenario, Vehicle
from planner.model.schedule import Outcome, Schedule, Stop, Trip
from planner.operation.readings import NEVER, Latest, RoadReadings


class Rejected(Exception):
    """A report cannot be used. It is raised before the state is touched."""


@dataclass(slots=True)
class RegionState:
    asked_kg: int  # below zero while a cancellation is ahead of what it cancels
    affected: Latest[int | None]
    severe: Latest[int | None]
    delivered_kg: int = 0
    waiting_since: float = NEVER

    @classmethod
    def of(cls, region: Region, waiting_since: float = NEVER) -> "RegionState":
        return cls(region.demand_kg, Latest(region.affected), Latest(region.severe), 0, waiting_since)

    @property
    def requested_kg(self) -> int:
        return max(0, self.asked_kg)

    @property
    def need_kg(self) -> int:
        return max(0, self.asked_kg - self.delivered_kg)


@dataclass(slots=True)
class Stock:
    """A depot's last count, and the movements that it does not cover."""

    count: Latest[int | None]
    movements: dict[tuple[str, ...], tuple[float, int]] = field(default_factory=dict)

    @property
    def kg(self) -> int | None:
        if self.count.value is None:
            return None
        return max(0, self.count.value + sum(kg for _, kg in self.movements.values()))

    def recount(self, kg: int, time: float) -> Outcome:
        if time < self.count.time:
            return "stale"
        if (kg, time, self.kg) == (self.count.value, self.count.time, kg):
            return "duplicate"
        self.count = Latest(kg, time)
        self.movements = {key: move for key, move in self.movements.items() if move[0] > time}
        return "accepted"

    def move(self, key: tuple[str, ...], kg: int, time: float) -> None:
        if time >= self.count.time:
            self.movements[key] = (time, kg)

    def correct(self, key: tuple[str, ...], kg: int) -> None:
        if key in self.movements:
            self.movements[key] = (self.movements[key][0], kg)


@dataclass(slots=True)
class VehicleState:
    spec: Vehicle  # its depot is where it stands, or last stood
    on_duty: Latest[bool] = field(default_factory=lambda: Latest(True))
    online: Latest[bool] = field(default_factory=lambda: Latest(True))
    position: Latest[tuple[float, float] | None] = field(default_factory=lambda: Latest(None))
    returned_at: float = NEVER


@dataclass(slots=True)
class Unloading:
    kg: int
    time: float
    presumed: bool = False


@dataclass(slots=True)
class Dispatch:
    """A trip that was sent to its vehicle, and what became of it."""

    trip: Trip
    status: Literal["sent", "accepted", "departed", "returned", "withdrawn"] = "sent"
    departed_at: float | None = None
    loaded_kg: int = 0
    unloaded: dict[str, Unloading] = field(default_factory=dict)

    @property
    def under_way(self) -> bool:
        return self.departed_at is not None

    @property
    def stops_ahead(self) -> list[Stop]:
        return [stop for stop in self.trip.stops if stop.region not in self.unloaded]

    @property
    def left_kg(self) -> int:
        return max(0, self.loaded_kg - sum(unloading.kg for unloading in self.unloaded.values()))


@dataclass
class State:
    scenario: Scenario
    regions: dict[str, RegionState]
    stocks: dict[str, Stock]
    vehicles: dict[str, VehicleState]
    roads: dict[str, RoadReadings] = field(default_factory=dict)
    open_trips: dict[str, Dispatch] = field(default_factory=dict)
    ended_trips: dict[str, Dispatch] = field(default_factory=dict)
    counted: set[tuple[str, str, str]] = field(default_factory=set)  # (kind, source, id)

    opened: float = NEVER
    now: float = NEVER
    clock_speed: float = 0
    slot: int = 0
    slot_start: float = NEVER

    schedule: Schedule | None = None
    trips_numbered: int = 0
    plan_from: float = NEVER
    plans_requested: int = 0
    plans_answered: int = 0
    plans_overtaken: int = 0  # in a row

    @classmethod
    def of(cls, scenario: Scenario) -> "State":
        return cls(
            scenario,
            {name: RegionState.of(region) for name, region in scenario.regions.items()},
            {depot.id: Stock(Latest(depot.stock_kg)) for depot in scenario.depots.values()},
            {vehicle.id: VehicleState(vehicle) for vehicle in scenario.vehicles.values()},
        )

    @property
    def version(self) -> int:
        return self.schedule.version if self.schedule else 0

    @property
    def plan_due(self) -> bool:
        return self.plans_requested > self.plans_answered

    def request_plan(self, start: float) -> None:
        self.plans_requested += 1
        self.plan_from = max(self.plan_from, round(start))

    def first_time(self, kind: str, source: str, report_id: str) -> bool:
        """Note an amount's id, and say whether it is new."""
        known = (kind, source, report_id) in self.counted
        self.counted.add((kind, source, report_id))
        return not known

    def region(self, region_id: str) -> RegionState:
        if region_id not in self.regions:
            raise Rejected(f"unknown region {region_id!r}")
        return self.regions[region_id]

    def closed_roads(self) -> set[str]:
        usually = self.scenario.roads.usually_closed if self.scenario.roads else frozenset()
        return {name for name, read in self.roads.items() if read.closed.value} | (
            usually - self.roads.keys()
        )
