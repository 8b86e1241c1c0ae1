"""The roads as they really are."""

from dataclasses import dataclass

import networkx

from planner.model.base import HOUR
from planner.model.scenario import Road, Scenario


@dataclass
class TrueRoad:
    spec: Road
    condition: float
    traffic: float
    closed: bool

    def seconds(self, speed_kmh: float) -> float:
        """The world's own law of delay. The planner's fuzzy rules only estimate it."""
        damage, traffic, turns = 1 - self.condition / 100, self.traffic / 100, self.spec.turns / 100
        delay = 1.1 + 0.6 * damage + 0.5 * traffic + 0.35 * turns
        return self.spec.length_km * delay / min(speed_kmh, self.spec.speed_kmh or speed_kmh) * HOUR

    def end_from(self, place: str) -> str | None:
        """Where the road leads from here, if it may be driven from here."""
        if place == self.spec.origin:
            return self.spec.target
        return self.spec.origin if place == self.spec.target and not self.spec.oneway else None


class TrueRoads(dict[str, TrueRoad]):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(
            {r.id: TrueRoad(r, r.condition, r.traffic, r.closed) for r in (scenario.roads or {}).values()}
        )
        self._graph = networkx.MultiDiGraph()
        self._graph.add_nodes_from(scenario.sites)
        for name, road in self.items():
            self._graph.add_edge(road.spec.origin, road.spec.target, name)
            if not road.spec.oneway:
                self._graph.add_edge(road.spec.target, road.spec.origin, name)

    def around(self, place: str, km: float) -> dict[str, float]:
        """How far each place is from this one by road, up to `km`."""
        reach: dict[str, float] = networkx.single_source_dijkstra_path_length(
            self._graph, place, km, lambda _a, _b, names: min(self[name].spec.length_km for name in names)
        )
        return reach

    def leaving(self, place: str) -> list[str]:
        return [name for *_, name in self._graph.out_edges(place, keys=True)]

    def detour(self, origin: str, target: str) -> list[str]:
        """The shortest open way, as a driver would find it on a map. Empty if there is none."""

        def shortest(names: dict[str, object]) -> tuple[float | None, str]:
            open_roads = ((self[name].spec.length_km, name) for name in names if not self[name].closed)
            return min(open_roads, default=(None, ""))

        try:
            _, places = networkx.bidirectional_dijkstra(
                self._graph, origin, target, lambda _a, _b, names: shortest(names)[0]
            )
        except networkx.NetworkXNoPath:
            return []
        return [shortest(self._graph[a][b])[1] for a, b in networkx.utils.pairwise(places)]
