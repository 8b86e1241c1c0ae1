"""The documents that the planner publishes."""

from collections.abc import Iterable
from typing import Literal

from pydantic import Field

from planner.model.base import Model, Time

Reason = Literal["unreachable", "no_stock", "no_vehicle", "beyond_horizon"]
Outcome = Literal["accepted", "duplicate", "stale", "rejected"]


class Stop(Model):
    region: str
    kg: int
    arrive: Time
    km: float
    roads: list[str]
    done: bool = False


class Trip(Model):
    id: str
    vehicle: str
    depot: str
    end_depot: str
    state: Literal["dispatched", "planned"]
    depart: Time
    return_: Time = Field(alias="return")
    stops: list[Stop]
    return_roads: list[str]

    @property
    def load_kg(self) -> int:
        return sum(stop.kg for stop in self.stops)

    @property
    def drops(self) -> list[tuple[str, int]]:
        return [(stop.region, stop.kg) for stop in self.stops]

    @property
    def roads_ahead(self) -> list[str]:
        return [road for stop in self.stops if not stop.done for road in stop.roads] + self.return_roads


class RegionSummary(Model):
    id: str
    priority: float
    requested_kg: int
    delivered_kg: int
    unmet_kg: int
    reason: Reason | None


class Totals(Model):
    score: float
    waiting: float
    cost: float
    vehicle_hours: float
    unmet_kg: int


class VehicleSchedule(Model):
    operation: str
    version: int
    slot: int
    start: Time
    trips: list[Trip]


class Schedule(VehicleSchedule):
    """A plan for the whole fleet. `model_dump_json()` gives the published document."""

    regions: list[RegionSummary]
    totals: Totals

    def for_vehicles(self, fleet: Iterable[str]) -> dict[str, VehicleSchedule]:
        """Each vehicle's own part, which is empty if it has no trips."""
        trips: dict[str, list[Trip]] = {vehicle: [] for vehicle in fleet}
        for trip in self.trips:
            trips[trip.vehicle].append(trip)
        head = self.model_dump(include={"operation", "version", "slot", "start"})
        return {vehicle: VehicleSchedule(**head, trips=own) for vehicle, own in trips.items()}


class Receipt(Model):
    id: str | None
    outcome: Outcome
    reason: str | None = None


class Status(Model):
    online: bool
    slot: int
    time: Time
    speed: float
    opened: Time
