"""A road network made ready for planning, and travel over it."""

import logging
from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from planner.cache import cached_arrays
from planner.model.base import HOUR, InputError
from planner.model.maps.graph import NO_ROAD, Graph, graph_of
from planner.model.maps.road_map import RoadMap, RoadState
from planner.model.scenario import Scenario
from planner.roads.dijkstra import dijkstra_path
from planner.roads.floyd_warshall import UNREACHABLE
from planner.roads.ordering import Order, order_pivots
from planner.roads.paths import shortest_path, steps_of
from planner.roads.sparse import refresh
from planner.roads.travel import Leg, Travel
from planner.roads.weights import road_weights, weight_table

Floats = NDArray[np.float64]

ORDER_CACHED_FROM_NODES = 50_000
MAX_MATRIX_NODES = 20_000
NEXT_TO_NO_KM = 0.001
logger = logging.getLogger(__name__)


class Network:
    """The parts of the roads that never change."""

    def __init__(self, scenario: Scenario, roads: RoadMap) -> None:
        self.roads, self.sites = roads, {site: number for number, site in enumerate(scenario.sites)}
        graph = graph_of(roads, scenario.sites, scenario.spots)
        arcs = graph.tails != graph.heads
        self.graph = graph._replace(
            tails=graph.tails[arcs], heads=graph.heads[arcs], road=graph.road[arcs], share=graph.share[arcs]
        )
        self.order = self._order()
        if (kept := graph.nodes - self.order.bounds[0]) > MAX_MATRIX_NODES:
            raise InputError(
                f"The roads are too tangled: {kept:,} places remain, and the limit is {MAX_MATRIX_NODES:,}."
            )
        self.steps = steps_of(self.order)
        self.arc_km = self.along_arcs(roads.table["length_km"])
        self.arc_limit_kmh = np.append(roads.table["speed_kmh"], np.inf)[self.graph.road]
        self.limits_kmh = (
            roads.table["speed_kmh"].min(initial=np.inf),
            roads.table["speed_kmh"].max(initial=0),
        )
        self._table = weight_table(scenario.rules) if scenario.settings.fuzzy_roads else None
        usual = np.stack([roads.table[name] for name in RoadState._fields], axis=1)
        self._usual_km = self._stretched(roads.table["length_km"], usual)

    def effective_km(self, reported: Mapping[str, RoadState]) -> Floats:
        """Each road's length as a vehicle feels it; infinite where it is closed."""
        km, numbers = self._usual_km.copy(), [self.roads.number[road] for road in reported]
        states = np.array(list(reported.values()), np.float64).reshape(-1, len(RoadState._fields))
        km[numbers] = self._stretched(self.roads.table["length_km"][numbers], states)
        return km

    def along_arcs(self, road_km: Floats) -> Floats:
        # NO_ROAD is -1, so it picks the zero at the end.
        return np.asarray(np.append(road_km, 0)[self.graph.road] * self.graph.share)

    def _stretched(self, km: Floats, states: Floats) -> Floats:
        stretch = 1 if self._table is None else 2 - road_weights(self._table, states)
        return np.where(states[:, -1], np.inf, km * stretch)

    def _order(self) -> Order:
        nodes, tails, heads = self.graph.nodes, self.graph.tails, self.graph.heads
        if nodes < ORDER_CACHED_FROM_NODES:
            return order_pivots(nodes, len(self.sites), tails, heads)

        def build() -> dict[str, NDArray[np.integer]]:
            logger.info("Ordering %s junctions. The result is kept for next time.", f"{nodes:,}")
            return order_pivots(nodes, len(self.sites), tails, heads)._asdict()

        return Order(
            **cached_arrays(
                "roads", np.concatenate([[nodes, len(self.sites)], tails, heads]).tobytes(), build
            )
        )


class RoadTravel(Travel):
    def __init__(
        self, network: Network, effective_km: Floats, speeds: Iterable[float], threads: int | None = None
    ) -> None:
        self._network, self.index, self._effective_km = network, network.sites, effective_km
        self._speeds = sorted(set(map(self._telling_speed, speeds))) or [self._telling_speed(0)]
        arc_km = network.along_arcs(effective_km)
        self._lengths = [np.minimum(arc_km * self._slowing(speed), UNREACHABLE) for speed in self._speeds]
        self._distances = [refresh(network.order, lengths, threads) for lengths in self._lengths]
        self.km = np.stack([found.between_sites(network.order, len(self.index)) for found in self._distances])

    def profile(self, speed_kmh: float) -> int:
        return self._speeds.index(self._telling_speed(speed_kmh))

    def pace(self, speed_kmh: float) -> float:
        return 1 / min(speed_kmh, self._telling_speed(speed_kmh))

    def leg(self, origin: str, target: str, speed_kmh: float, with_roads: bool = True) -> Leg:
        profile, network = self.profile(speed_kmh), self._network
        lengths, sites = self._lengths[profile], (self.index[origin], self.index[target])
        path = shortest_path(network.order, network.steps, self._distances[profile], lengths, sites)
        if not (lengths[path] > NEXT_TO_NO_KM).all():
            path = _without_circles(path, network.graph)
        return self._along(path, speed_kmh, with_roads)

    def leg_from(self, place: str, target: str, speed_kmh: float) -> Leg | None:
        if place in self.index:
            return self.leg(place, target, speed_kmh) if self.connects(place, target) else None
        graph, lengths = self._network.graph, self._lengths[self.profile(speed_kmh)]
        origin = int(graph.node_of_place[self._network.roads.place_number[place]])
        found, path = dijkstra_path(graph, lengths, origin, self.index[target])
        return self._along(path, speed_kmh, with_roads=True) if found else None

    def road_seconds(self, numbers: NDArray[np.int64], speed_kmh: float) -> Floats:
        """To drive each of these roads from end to end. A closed one takes as long as its plain length."""
        table, km = self._network.roads.table[numbers], self._effective_km[numbers]
        km = np.where(np.isfinite(km), km, table["length_km"])
        return np.asarray(km / np.minimum(speed_kmh, table["speed_kmh"]) * HOUR)

    def _along(self, path: NDArray[np.int64], speed_kmh: float, with_roads: bool) -> Leg:
        network, lengths = self._network, self._lengths[self.profile(speed_kmh)]
        numbers = network.graph.road[path] if with_roads else path[:0]
        numbers = numbers[numbers != NO_ROAD]
        # A road that a site cuts in two is listed once.
        roads = [network.roads.ids[n] for n in numbers[np.diff(numbers, prepend=NO_ROAD) != 0].tolist()]
        return Leg(
            float(lengths[path].sum()) * self.pace(speed_kmh) * HOUR, float(network.arc_km[path].sum()), roads
        )

    def _telling_speed(self, speed_kmh: float) -> float:
        """All speeds under the lowest limit take the same paths, and so do all over the highest."""
        lowest, highest = self._network.limits_kmh
        return float(max(lowest, min(speed_kmh, highest)))

    def _slowing(self, speed_kmh: float) -> Floats | float:
        return (
            1.0
            if speed_kmh == self._network.limits_kmh[0]
            else np.maximum(1, speed_kmh / self._network.arc_limit_kmh)
        )


def _without_circles(path: NDArray[np.int64], graph: Graph) -> NDArray[np.int64]:
    """A circle of no length ties with standing still, so a shortcut may hold one."""
    last_arc_from = dict(zip(graph.tails[path].tolist(), path.tolist(), strict=True))
    node, end, arcs = graph.tails[path[0]], graph.heads[path[-1]], []
    while node != end:
        arcs.append(last_arc_from[node])
        node = graph.heads[arcs[-1]]
    return np.array(arcs, np.int64)
