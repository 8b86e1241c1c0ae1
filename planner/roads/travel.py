"""How far it is between sites, on the roads as they are at one moment."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.model.base import HOUR
from planner.model.distances import Distances
from planner.model.maps.geometry import great_circle_km
from planner.model.scenario import Scenario
from planner.roads.floyd_warshall import UNREACHABLE


class Leg(NamedTuple):
    seconds: float
    km: float
    roads: list[str]


class Travel(ABC):
    """`km[profile, a, b]` times a vehicle's pace is its driving time from site a to site b.

    Speeds that no road's limit tells apart share a profile.
    """

    index: Mapping[str, int]
    km: NDArray[np.float32]

    def connects(self, origin: str, target: str) -> bool:
        return bool(self.km[0, self.index[origin], self.index[target]] < UNREACHABLE)

    @abstractmethod
    def profile(self, speed_kmh: float) -> int: ...

    def pace(self, speed_kmh: float) -> float:
        """Hours for each kilometre of the matrix."""
        return 1 / speed_kmh

    def hours(self, origin: str, target: str, speed_kmh: float) -> float:
        return float(self.km[self.profile(speed_kmh), self.index[origin], self.index[target]]) * self.pace(
            speed_kmh
        )

    @abstractmethod
    def leg(self, origin: str, target: str, speed_kmh: float, with_roads: bool = True) -> Leg:
        """The quickest way between two sites that are connected."""

    @abstractmethod
    def leg_from(self, place: str, target: str, speed_kmh: float) -> Leg | None:
        """The quickest way from a site, or any place where roads end, if there is one."""


class DirectTravel(Travel):
    """For a scenario without roads: its own distances, or else straight lines."""

    def __init__(self, scenario: Scenario) -> None:
        self.index = {site: number for number, site in enumerate(scenario.sites)}
        self.km = np.full((1, len(self.index), len(self.index)), UNREACHABLE, np.float32)
        self._scenario = scenario
        if scenario.distances_km is None:
            points = np.array([scenario.positions[site] for site in scenario.sites])
            for row, point in enumerate(points):
                self.km[0, row] = great_circle_km(point, points) * scenario.settings.detour_factor
        else:
            given = Distances.of(scenario.distances_km)
            place = np.array([self.index[site] for site in given.sites], np.int64)
            origins, targets = given.ends()
            self.km[0, place[origins], place[targets]] = given.km
        np.fill_diagonal(self.km[0], 0)

    def profile(self, speed_kmh: float) -> int:
        return 0

    def leg(self, origin: str, target: str, speed_kmh: float, with_roads: bool = True) -> Leg:
        km = self._scenario.direct_km(origin, target)
        return Leg(km / speed_kmh * HOUR, km, [])

    def leg_from(self, place: str, target: str, speed_kmh: float) -> Leg | None:
        return self.leg(place, target, speed_kmh) if self.connects(place, target) else None
