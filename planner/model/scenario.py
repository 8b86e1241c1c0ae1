"""An operation as it stands before the first report."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from planner.model.base import Id, Kg, Latitude, Longitude, Model, Money, People, Speed
from planner.model.goods import CARGO, PLAIN_CARGO, UNLIMITED, Goods, Item, cargo
from planner.model.maps.geometry import great_circle_km
from planner.model.maps.locator import Nearest, locator_of
from planner.model.maps.road_map import Point, RoadMap, Spot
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

    @model_validator(mode="before")
    @classmethod
    def _not_swapped(cls, row: Any) -> Any:
        try:
            swapped = abs(float(row["lon"])) <= 90 < abs(float(row["lat"])) <= 180
        except (KeyError, TypeError, ValueError, OverflowError):
            return row
        if swapped:
            raise ValueError(f"lat {row['lat']} is not between -90 and 90; lat and lon look swapped")
        return row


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
    roads: RoadMap | None = None
    distances_km: dict[tuple[str, str], float] | None = None
    items: dict[str, Item] = field(default_factory=lambda: {CARGO: PLAIN_CARGO})
    # That it was read from, by the names under which a copy keeps them.
    files: dict[str, Path] = field(default_factory=dict, compare=False)

    @property
    def name(self) -> str:
        return self.settings.name

    @cached_property
    def sites(self) -> list[str]:
        """Where a trip can stop, in the order of every travel matrix."""
        return [*self.depots, *self.regions]

    @cached_property
    def positions(self) -> dict[str, Point]:
        places = [*self.depots.values(), *self.regions.values()]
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

    def site_name(self, site: str) -> str:
        return (self.regions.get(site) or self.depots[site]).name or site

    def weight_kg(self, goods: Mapping[str, int]) -> int:
        return round(sum(self.items[item].kg_per_unit * quantity for item, quantity in goods.items()))

    def first_need(self, region: Region) -> Goods:
        return cargo(region.demand_kg)

    def first_stock(self, depot: str, item: str) -> int:
        stock_kg = self.depots[depot].stock_kg
        return UNLIMITED if stock_kg is None else stock_kg

    def describe(self, goods: Goods) -> str:
        return f"{self.weight_kg(goods):,} kg"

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

    @cached_property
    def joins(self) -> dict[str, Nearest]:
        """For each site that is no road's end, the nearest road that vehicles can both reach and leave."""
        if self.roads is None:
            return {}
        ends = self.roads.place_number
        loose = {site: point for site, point in self.positions.items() if site not in ends}
        if not loose:
            return {}
        locator, reach_km = locator_of(self.roads), self.settings.join_within_km
        for_depots = locator.in_real_networks()
        found = {site: locator.nearest(loose[site], for_depots) for site in self.depots if site in loose}
        joined = [near.spot for near in found.values() if near and near.km <= reach_km]
        for_regions = locator.joined_to([*(site for site in self.depots if site in ends), *joined])
        among = for_regions if for_regions.any() else for_depots
        found |= {site: locator.nearest(loose[site], among) for site in self.regions if site in loose}
        return {site: near for site, near in found.items() if near}

    @cached_property
    def spots(self) -> dict[str, Spot]:
        """Where each site is on the roads. One that is too far from any stands alone, under its own id."""
        near = {
            site: join.spot for site, join in self.joins.items() if join.km <= self.settings.join_within_km
        }
        return {site: near.get(site, site) for site in self.sites}
