"""The roads as directed arcs, cut wherever a site stands between a road's ends."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.model.maps.road_map import OnRoad, RoadMap, Spot

NO_ROAD = -1


class Graph(NamedTuple):
    """Sites are the first nodes, in their order. Arcs are sorted by tail."""

    nodes: int
    node_of_place: NDArray[np.int64]
    tails: NDArray[np.int64]
    heads: NDArray[np.int64]
    road: NDArray[np.int64]  # NO_ROAD joins a site to the junction where it stands
    share: NDArray[np.float64]  # of the road's length


def graph_of(roads: RoadMap, sites: Sequence[str], spots: Mapping[str, Spot]) -> Graph:
    node_of_place = np.full(len(roads.places), -1)
    on_roads: dict[int, list[tuple[float, int]]] = {}
    links = []
    for node, site in enumerate(sites):
        spot = spots.get(site)
        if isinstance(spot, OnRoad):
            on_roads.setdefault(roads.number[spot.road], []).append((spot.along, node))
        elif spot in roads.place_number:
            place = roads.place_number[spot]
            if node_of_place[place] < 0:
                node_of_place[place] = node
            else:
                links.append((node_of_place[place], node, NO_ROAD, 0.0))
    junctions = node_of_place < 0
    node_of_place[junctions] = len(sites) + np.arange(junctions.sum())
    origin, target = node_of_place[roads.table["origin"]], node_of_place[roads.table["target"]]

    for number, cuts in on_roads.items():
        stops = [(0.0, origin[number]), *sorted(cuts), (1.0, target[number])]
        for (start, tail), (end, head) in pairwise(stops):
            links.append((tail, head, number if end > start else NO_ROAD, end - start))
    whole = np.delete(np.arange(len(roads)), list(on_roads))
    pieces = np.array(links).reshape(-1, 4).T
    tails, heads, road = (
        np.concatenate([a, b.astype(np.int64)])
        for a, b in zip((origin[whole], target[whole], whole), pieces, strict=False)
    )
    share = np.concatenate([np.ones(len(whole)), pieces[3]])
    back = ~np.append(roads.table["oneway"], False)[road]
    tails, heads = np.concatenate([tails, heads[back]]), np.concatenate([heads, tails[back]])
    order = np.argsort(tails, kind="stable")
    road, share = np.concatenate([road, road[back]])[order], np.concatenate([share, share[back]])[order]
    return Graph(len(sites) + int(junctions.sum()), node_of_place, tails[order], heads[order], road, share)
