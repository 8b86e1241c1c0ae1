"""Public routing instances: reading them, posing them as scenarios, and checking a solution."""

import csv
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.model.scenario import Depot, Region, Scenario, Vehicle
from planner.model.settings import Settings
from tests.support.scenarios import chi_chi

HORIZON_HOURS = 720


class Truck(NamedTuple):
    depot: int
    capacity: int
    cost_per_km: float


class Tour(NamedTuple):
    truck: int
    stops: list[tuple[int, int]]  # (site, amount)


@dataclass(frozen=True)
class Instance:
    """Sites are the depots, then the customers. Each truck makes one tour."""

    name: str
    depots: int
    distance: NDArray[np.float64]
    demand: list[int]
    trucks: list[Truck]
    counts_arrivals: bool = False

    def value(self, tours: Sequence[Tour]) -> float:
        """The objective, from the instance alone. A split customer's arrivals count by their share."""
        served: Counter[int] = Counter()
        total = 0.0
        if len({tour.truck for tour in tours}) < len(tours):
            raise ValueError(f"{self.name}: a truck makes two tours")
        for number, stops in tours:
            truck = self.trucks[number]
            if sum(amount for _, amount in stops) > truck.capacity or min(amount for _, amount in stops) <= 0:
                raise ValueError(f"{self.name}: a tour's loads do not fit")
            sites = [truck.depot, *(site for site, _ in stops), truck.depot]
            *arrivals, length = np.cumsum([self.distance[leg] for leg in pairwise(sites)])
            for (site, amount), arrival in zip(stops, arrivals, strict=True):
                served[site] += amount
                total += arrival * amount / self.demand[site] if self.counts_arrivals else 0
            total += length * truck.cost_per_km
        if [served[site] for site in range(len(self.demand))] != self.demand:
            raise ValueError(f"{self.name}: the demand is not met exactly")
        return total

    def scenario(self) -> Scenario:
        """Ids are site and truck numbers. A turnaround as long as the horizon allows one trip each."""
        speed = float(self.distance.max()) / 2
        sites = [str(site) for site in range(len(self.demand))]
        settings = Settings.model_validate({
            "name": self.name, "horizon_hours": HORIZON_HOURS, "turnaround_minutes": 60 * HORIZON_HOURS,
            "service_minutes": 0,
            "prices": {
                "waiting": 1000 * speed * self.counts_arrivals, "unmet": 1e6 * speed, "vehicle_hour": 0
            },
        })  # fmt: skip
        regions = {
            site: Region(id=site, demand_kg=kg, priority=1 / max(1, kg) if self.counts_arrivals else 1)
            for site, kg in islice(zip(sites, self.demand, strict=True), self.depots, None)
        }
        vehicles = {
            str(n): Vehicle(
                id=str(n),
                depot=str(t.depot),
                capacity_kg=t.capacity,
                speed_kmh=speed,
                cost_per_hour=speed * t.cost_per_km,
            )
            for n, t in enumerate(self.trucks)
        }
        depots = {site: Depot(id=site) for site in sites[: self.depots]}
        distances = {(sites[a], sites[b]): float(km) for (a, b), km in np.ndenumerate(self.distance)}
        return Scenario(settings, regions, depots, vehicles, chi_chi().rules, distances_km=distances)


def _euclidean(points: Sequence[Sequence[float]]) -> NDArray[np.float64]:
    at = np.array(points, float)
    return np.linalg.norm(at[:, None] - at, axis=-1)


def _number_rows(path: Path) -> list[list[float]]:
    rows = (line.split() for line in path.read_text().splitlines())
    return [[float(cell) for cell in row] for row in rows if row and row[0].lstrip("-")[0].isdigit()]


def _split_delivery(path: Path) -> Instance:
    count, capacity, *rest = (number for row in _number_rows(path) for number in row)
    demand, points = [0, *map(int, rest[: int(count)])], np.reshape(rest[int(count) :], (-1, 2))
    unlimited = [Truck(0, int(capacity), 1)] * (math.ceil(1.5 * sum(demand) / capacity) + 2)
    return Instance(path.stem, 1, np.floor(_euclidean(points) + 0.5), demand, unlimited)


def _multi_depot(path: Path) -> Instance:
    head, *rows = _number_rows(path)
    _, each, count, depots = map(int, head)
    limits, customers, bases = rows[:depots], rows[depots : depots + count], rows[depots + count :]
    if any(duration for duration, _ in limits):
        raise ValueError(f"{path.name} limits a tour's duration, which no scenario can")
    trucks = [
        Truck(depot, int(capacity), 1) for depot, (_, capacity) in enumerate(limits) for _ in range(each)
    ]
    demand = [0] * depots + [int(row[4]) for row in customers]
    return Instance(path.stem, depots, _euclidean([row[1:3] for row in bases + customers]), demand, trucks)


def _mixed_fleet(path: Path) -> Instance:
    head, *rows = _number_rows(path)
    kinds, sites = rows[: int(head[1])], rows[int(head[1]) :]
    trucks = [Truck(0, int(capacity), cost) for count, capacity, _, cost in kinds for _ in range(int(count))]
    return Instance(
        path.stem, 1, _euclidean([row[:2] for row in sites]), [0, *(int(row[2]) for row in sites[1:])], trucks
    )


def _arrival_time(path: Path) -> Instance:
    head = dict(line.replace(" ", "").split(":", 1) for line in path.read_text().splitlines() if ":" in line)
    count, rows = int(head["DIMENSION"]), _number_rows(path)
    distance, demand = (
        _euclidean([row[1:] for row in rows[:count]]),
        [int(row[1]) for row in rows[count : 2 * count]],
    )
    return Instance(
        path.stem, 1, distance, demand, [Truck(0, int(head["CAPACITY"]), 0)] * int(head["VEHICLES"]), True
    )


READERS: dict[str, Callable[[Path], Instance]] = {
    "split-delivery": _split_delivery,
    "multi-depot": _multi_depot,
    "mixed-fleet": _mixed_fleet,
    "arrival-time": _arrival_time,
}


def read_set(folder: Path) -> Iterator[tuple[Instance, float]]:
    """Each instance with its best known value."""
    for row in csv.DictReader((folder / "best_known.csv").read_text().splitlines()):
        yield READERS[folder.name](next(folder.glob(f"{row['instance']}.*"))), float(row["best_known"])
