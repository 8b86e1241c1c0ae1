"""An operation as it stands before the first report."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from planner.model.base import (
    MINUTE,
    Id,
    Kg,
    Latitude,
    Longitude,
    Model,
    Money,
    Names,
    Number,
    People,
    Speed,
    Units,
    unless_empty,
)
from planner.model.goods import CARGO, PLAIN_CARGO, UNLIMITED, Goods, Item, Ration, whole_units
from planner.model.hours import DailyHours, Hours, Moment, daily_spans, time_of
from planner.model.maps.geometry import great_circle_km
from planner.model.maps.locator import Nearest, locator_of
from planner.model.maps.road_map import Point, RoadMap, Spot
from planner.model.rules import RuleBase
from planner.model.schedule import Trip
from planner.model.settings import Minutes, Settings, Share

MAX_REGIONS = 5_000
MAX_VEHICLES = 2_000
MAX_ROADS = 2_000_000

VEHICLE_COSTS = {"cost_per_hour", "cost_per_km"}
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
    hours: DailyHours | None = None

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
    not_before: Moment | None = None
    not_after: Moment | None = None
    service_minutes: Minutes | None = None
    served_by: Names | None = None
    # By item, as listed. An item that is in neither is needed as its rations say.
    needs: dict[Id, Units] = unless_empty(dict)
    needs_per_day: dict[Id, Ration] = unless_empty(dict)

    @model_validator(mode="after")
    def _possible_casualties(self) -> Self:
        require_severe_among_affected(self.severe, self.affected)
        return self


class Depot(Place):
    stock_kg: Kg | None = None
    stock: dict[Id, Units] = unless_empty(dict)


class Arrival(Model):
    """Stock that is on its way."""

    depot: Id
    item: Id
    quantity: Units
    arrives: Moment


class Vehicle(Model):
    id: Id
    depot: Id
    capacity_kg: Kg = Field(gt=0)
    speed_kmh: Speed
    cost_per_hour: Money = 0
    type: str | None = None
    volume_m3: Number | None = Field(default=None, gt=0, le=10**9)
    carries: Names | None = None
    hours: DailyHours | None = None
    not_before: Moment | None = None
    not_after: Moment | None = None
    max_trip_hours: Number | None = Field(default=None, gt=0)
    cost_per_km: Money = 0

    def takes(self, item: Item, quantity: int = 1) -> bool:
        return (
            (not self.carries or item.id in self.carries)
            and item.kg_per_unit * quantity <= self.capacity_kg + 1e-6
            and item.m3_per_unit * quantity <= (self.volume_m3 or math.inf) + 1e-12
        )

    def serves(self, region: Region) -> bool:
        return not region.served_by or (self.type or "").casefold() in map(str.casefold, region.served_by)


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
    distances_km: Mapping[tuple[str, str], float] | None = None
    items: dict[str, Item] = field(default_factory=lambda: {CARGO: PLAIN_CARGO})
    arrivals: tuple[Arrival, ...] = ()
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
        """By default a waiting tonne costs what a tonne of the fleet's capacity costs to run.

        So either of the two follows from the other.
        """
        given, fleet = self.settings.prices, self.vehicles.values()
        tonnes, vehicle_hour = sum(vehicle.capacity_kg for vehicle in fleet) / 1000, given.vehicle_hour or 0
        if given.vehicle_hour is None and not any(v.model_fields_set & VEHICLE_COSTS for v in fleet):
            vehicle_hour = (given.waiting or 1.0) * (tonnes / len(fleet) if fleet else 1.0)
        hourly = sum(v.cost_per_hour + v.cost_per_km * v.speed_kmh + vehicle_hour for v in fleet)
        per_tonne_hour = hourly / tonnes if hourly else 1.0
        waiting = per_tonne_hour if given.waiting is None else given.waiting
        unmet = UNMET_AS_HOURS_OF_WAITING * max(waiting, per_tonne_hour)
        return Prices(waiting, unmet if given.unmet is None else given.unmet, vehicle_hour)

    def site(self, site: str) -> Region | Depot:
        return self.regions.get(site) or self.depots[site]

    def site_name(self, site: str) -> str:
        return self.site(site).name or site

    @property
    def by_item(self) -> bool:
        """Or else it knows only kilograms."""
        return len(self.items) > 1

    def weight_kg(self, goods: Mapping[str, int]) -> int:
        """To the kilogram. Only nothing weighs nothing."""
        kg = self.exact_kg(goods)
        return round(kg) or int(kg > 0)

    def exact_kg(self, goods: Mapping[str, int]) -> float:
        return sum(self.items[item].kg_per_unit * quantity for item, quantity in goods.items())

    def volume_m3(self, goods: Mapping[str, int]) -> float:
        return sum(self.items[item].m3_per_unit * quantity for item, quantity in goods.items())

    def worth(self, goods: Mapping[str, int]) -> float:
        """Kilograms, each times its urgency."""
        return sum(self.items[item].kg_per_unit * self.items[item].urgency * n for item, n in goods.items())

    def can_make(self, vehicle: Vehicle, trip: Trip) -> bool:
        """As far as its load and the kind of vehicle go."""
        load = trip.load
        return (
            self.exact_kg(load) <= vehicle.capacity_kg + 1e-3
            and self.volume_m3(load) <= (vehicle.volume_m3 or math.inf) + 1e-6
            and all(vehicle.takes(self.items[item]) for item in load)
            and all(vehicle.serves(self.regions[stop.region]) for stop in trip.stops)
        )

    def describe(self, goods: Mapping[str, int]) -> str:
        parts = [self.items[item].describe(quantity) for item, quantity in goods.items() if quantity]
        return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]])) or "0 kg"

    def first_need(self, region: Region) -> Goods:
        """Without its daily need."""
        rations = self._rations(region, "per_person")
        need = Goods({item: whole_units(ration, region.affected or 0) for item, ration in rations.items()})
        return need + Goods(region.needs) + Goods({CARGO: region.demand_kg})

    def daily_need(self, region: Region, affected: int | None) -> Goods:
        """For `cover_days`."""
        days, rations = self.settings.cover_days, self._rations(region, "per_person_per_day")
        need = Goods({item: whole_units(ration, affected or 0, days) for item, ration in rations.items()})
        return need + Goods({item: whole_units(units, days) for item, units in region.needs_per_day.items()})

    def _rations(self, region: Region, kind: str) -> dict[str, float]:
        listed = region.needs.keys() | region.needs_per_day.keys()
        return {
            item.id: ration
            for item in self.items.values()
            if (ration := getattr(item, kind)) and item.id not in listed
        }

    def first_stock(self, depot: str, item: str) -> int:
        place = self.depots[depot]
        if item == CARGO and place.stock_kg is not None:
            return place.stock_kg + place.stock.get(CARGO, 0)
        return place.stock.get(item, 0) if self.stock_listed else UNLIMITED

    @cached_property
    def stock_listed(self) -> bool:
        """Once any stock is given by item, a depot has only what is listed."""
        return bool(self.arrivals) or any(depot.stock for depot in self.depots.values())

    def service_seconds(self, region: str) -> float:
        own = self.regions[region].service_minutes
        return (self.settings.service_minutes if own is None else own) * MINUTE

    def working_hours(self, vehicle: Vehicle) -> Hours:
        hours = vehicle.hours or self.settings.hours
        return Hours(daily_spans(hours) if hours else (), self.settings.zone)

    def opening_hours(self, site: str, opened: float) -> Hours:
        """In which unloading may start at a region, or a vehicle leave a depot."""
        place = self.site(site)
        bounds = self.bounds(place, opened) if isinstance(place, Region) else ()
        return Hours(daily_spans(place.hours) if place.hours else (), self.settings.zone, *bounds)

    def bounds(self, of: Region | Vehicle, opened: float) -> tuple[float, float]:
        zone = self.settings.zone
        return time_of(of.not_before, opened, zone, -math.inf), time_of(of.not_after, opened, zone, math.inf)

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
