"""An operation as it stands before the first report."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from planner.model.base import Id, Kg, Km, Latitude, Longitude, Model, Money, People, Percent, Speed
from planner.model.geometry import great_circle_km, km_to_segments
from planner.model.rules import RuleBase
from planner.model.settings import Settings, Share

MAX_REGIONS = 5_000
MAX_VEHICLES = 2_000
MAX_ROADS = 2_000_000

# Over twice the longest horizon, so leaving a load out is always dearer than its longest wait.
UNMET_AS_HOURS_OF_WAITING = 1_500


def require_both_coordinates(lat: float | None, lon: float | None) -> None:
    if (lat is None) != (lon is None):
        raise ValueError("lat and lon should be given together")


def require_severe_among_affected(severe: int | None, affected: int | None) -> None:
    if severe is not None and affected is not None and severe > affected:
        raise ValueError(f"severe ({severe}) should not be more than affected ({affected})")


class Place(Model):
    id: Id
    name: str | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None

    @model_validator(mode="after")
    def _whole_position(self) -> Self:
        require_both_coordinates(self.lat, self.lon)
        return self


class Region(Place):
    demand_kg: Kg
    affected: People | None = None
    severe: People | None = None
    priority: Share | None = None

    @model_validator(mode="after")
    def _possible_casualties(self) -> Self:
        require_severe_among_affected(self.severe, self.affected)
        return self


class Depot(Place):
    stock_kg: Kg | None = None


class Vehicle(Model):
    id: Id
    depot: Id
    capacity_kg: Kg = Field(gt=0)
    speed_kmh: Speed
    cost_per_hour: Money = 0
    type: str | None = None


class Link(Model):
    origin: Id = Field(alias="from")
    target: Id = Field(alias="to")


class RoadState(NamedTuple):
    condition: float
    traffic: float
    turns: float
    closed: bool


class Road(Link):
    id: Id
    length_km: Km
    oneway: bool = False
    speed_kmh: Speed | None = None
    turns: Percent = 0
    condition: Percent = 100
    traffic: Percent = 0
    closed: bool = False

    @property
    def usual_state(self) -> RoadState:
        return RoadState(self.condition, self.traffic, self.turns, self.closed)


class Prices(NamedTuple):
    waiting: float
    unmet: float
    vehicle_hour: float


@dataclass(frozen=True, repr=False)
class Scenario:
    """Tables are keyed by id, in file order. With no roads and no distances, travel is in straight lines."""

    settings: Settings
    regions: dict[str, Region]
    depots: dict[str, Depot]
    vehicles: dict[str, Vehicle]
    rules: RuleBase
    roads: dict[str, Road] | None = None
    junctions: dict[str, Place] = field(default_factory=dict)
    distances_km: dict[tuple[str, str], float] | None = None

    @property
    def name(self) -> str:
        return self.settings.name

    @cached_property
    def sites(self) -> list[str]:
        """Where a trip can stop, in the order of every travel matrix."""
        return [*self.depots, *self.regions]

    @cached_property
    def positions(self) -> dict[str, tuple[float, float]]:
        places = [*self.junctions.values(), *self.depots.values(), *self.regions.values()]
        return {p.id: (p.lat, p.lon) for p in places if p.lat is not None and p.lon is not None}

    @cached_property
    def prices(self) -> Prices:
        """By default a waiting tonne costs what a tonne of the fleet's capacity costs to run."""
        given, fleet = self.settings.prices, self.vehicles.values()
        hourly = sum(vehicle.cost_per_hour + given.vehicle_hour for vehicle in fleet)
        per_tonne_hour = 1000 * hourly / sum(vehicle.capacity_kg for vehicle in fleet) if hourly else 1.0
        waiting = per_tonne_hour if given.waiting is None else given.waiting
        unmet = UNMET_AS_HOURS_OF_WAITING * max(waiting, per_tonne_hour)
        return Prices(waiting, unmet if given.unmet is None else given.unmet, given.vehicle_hour)

    def direct_km(self, origin: str, target: str) -> float:
        """Between two sites of a scenario without roads; infinite where its distances leave them out."""
        if origin == target:
            return 0.0
        if self.distances_km is not None:
            return self.distances_km.get((origin, target), np.inf)
        return (
            float(great_circle_km(self.positions[origin], self.positions[target]))
            * self.settings.detour_factor
        )

    def road_near(self, point: tuple[float, float]) -> Road | None:
        roads, segments = self._located_roads
        if not roads:
            return None
        km = km_to_segments(point, segments)
        return roads[km.argmin()] if km.min() <= self.settings.readings.road_within_km else None

    @cached_property
    def _located_roads(self) -> tuple[list[Road], NDArray[np.float64]]:
        at = self.positions
        roads = [road for road in (self.roads or {}).values() if road.origin in at and road.target in at]
        return roads, np.array([(at[road.origin], at[road.target]) for road in roads])
