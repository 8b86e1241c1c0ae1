"""A road network as arrays, and travel over it."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from planner.model.base import HOUR, InputError
from planner.model.scenario import RoadState, Scenario
from planner.roads.floyd_warshall import UNREACHABLE, floyd_warshall
from planner.roads.paths import Arcs, shortest_path
from planner.roads.travel import Leg, Travel
from planner.roads.weights import road_weights, weight_table

# The matrix grows with the square of this, and the time with its cube.
MAX_NODES = 20_000


class Network:
    """The parts of the roads that never change. Sites are the first nodes."""

    def __init__(self, scenario: Scenario) -> None:
        roads = list((scenario.roads or {}).values())
        self.sites = {site: number for number, site in enumerate(scenario.sites)}
        nodes = dict(self.sites)
        arcs = []
        for number, road in enumerate(roads):
            origin, target = (nodes.setdefault(end, len(nodes)) for end in (road.origin, road.target))
            arcs.append((origin, target, number))
            if not road.oneway:
                arcs.append((target, origin, number))
        if len(nodes) > MAX_NODES:
            raise InputError(
                f"roads.csv joins {len(nodes):,} places, which is over the limit of {MAX_NODES:,}"
            )
        self.nodes = len(nodes)
        self.tails, self.heads, self.road_of_arc = np.array(sorted(arcs), np.int64).reshape(-1, 3).T.copy()
        self.first_arc = np.searchsorted(self.tails, np.arange(self.nodes + 1))
        self.road_ids = [road.id for road in roads]
        self.road_index = {road.id: number for number, road in enumerate(roads)}
        self.length_km = np.array([road.length_km for road in roads])
        self.limit_kmh = np.array([road.speed_kmh or np.inf for road in roads])
        self._usual = np.array([road.usual_state for road in roads], np.float64).reshape(-1, 4)
        self._table = weight_table(scenario.rules) if scenario.settings.fuzzy_roads else None

    def effective_km(self, reported: Mapping[str, RoadState]) -> NDArray[np.float64]:
        """Each road's length as a vehicle feels it; UNREACHABLE where it is closed."""
        states = self._usual.copy()
        for road, state in reported.items():
            states[self.road_index[road]] = state
        stretch = 1 if self._table is None else 2 - road_weights(self._table, states)
        return np.where(states[:, 3], UNREACHABLE, self.length_km * stretch)


class RoadTravel(Travel):
    def __init__(
        self,
        network: Network,
        effective_km: NDArray[np.float64],
        speeds: Iterable[float],
        threads: int | None = None,
    ) -> None:
        self._network = network
        self._lowest_limit = float(network.limit_kmh.min(initial=np.inf))
        self._speeds = sorted({max(speed, self._lowest_limit) for speed in speeds}) or [self._lowest_limit]
        self._arcs, self._distances = [], []
        for speed in self._speeds:
            slowed = np.ones(len(effective_km))
            np.divide(speed, network.limit_kmh, out=slowed, where=network.limit_kmh < speed)
            lengths = (effective_km * slowed)[network.road_of_arc]
            self._arcs.append(Arcs(network.first_arc, network.heads, lengths))
            self._distances.append(
                floyd_warshall(network.nodes, network.tails, network.heads, lengths, threads)
            )
        self.index = network.sites
        self.km = np.stack([distance[: len(self.index), : len(self.index)] for distance in self._distances])

    def profile(self, speed_kmh: float) -> int:
        return self._speeds.index(max(speed_kmh, self._lowest_limit))

    def leg(self, origin: str, target: str, speed_kmh: float) -> Leg:
        profile, network = self.profile(speed_kmh), self._network
        arcs = self._arcs[profile]
        path = shortest_path(arcs, self._distances[profile], self.index[origin], self.index[target])
        roads = network.road_of_arc[path]
        seconds = float(arcs.lengths[path].sum()) / speed_kmh * HOUR
        return Leg(seconds, float(network.length_km[roads].sum()), [network.road_ids[road] for road in roads])
