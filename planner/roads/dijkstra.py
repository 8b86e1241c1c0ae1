"""One path from any junction. The matrix knows only the sites."""

import heapq

import numpy as np
from numpy.typing import NDArray

from planner.jit import kernel
from planner.model.maps.graph import Graph
from planner.roads.floyd_warshall import UNREACHABLE


@kernel
def dijkstra_path(
    graph: Graph, lengths: NDArray[np.float64], origin: int, target: int
) -> tuple[bool, NDArray[np.int64]]:
    """Whether there is a path, and its arcs."""
    distance, arc_into = np.full(graph.nodes, UNREACHABLE), np.empty(graph.nodes, np.int64)
    distance[origin], heap = 0, [(0.0, origin)]
    while heap and heap[0][1] != target:
        reached, node = heapq.heappop(heap)
        arc = np.searchsorted(graph.tails, node)
        while reached == distance[node] and arc < len(lengths) and graph.tails[arc] == node:
            head = graph.heads[arc]
            if reached + lengths[arc] < distance[head]:
                distance[head], arc_into[head] = reached + lengths[arc], arc
                heapq.heappush(heap, (distance[head], head))
            arc += 1
    path, node = [0 for _ in range(0)], target
    while heap and node != origin:
        path.append(arc_into[node])
        node = graph.tails[arc_into[node]]
    return len(heap) > 0, np.array(path[::-1])
