"""The arcs of a shortest path, read back from the distance matrix."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.jit import kernel
from planner.roads.floyd_warshall import Matrix

# float32 sums of the same arcs differ by a few units in the last place, by the order of adding.
ROUNDING = 1e-5


class Arcs(NamedTuple):
    """Directed arcs sorted by tail: those that leave a node are `first[node] : first[node + 1]`."""

    first: NDArray[np.int64]
    heads: NDArray[np.int64]
    lengths: NDArray[np.float64]


@kernel
def shortest_path(arcs: Arcs, distance: Matrix, origin: int, target: int) -> NDArray[np.int64]:
    """Follow the arcs that lose nothing against the matrix. The target must be reachable.

    Roads of zero length tie, and can lead in a circle or into a dead end. So the walk visits no node
    twice, and steps back when it is stuck.
    """
    visited = np.zeros(len(distance), np.bool_)
    path = np.empty(len(distance), np.int64)
    node, steps = origin, 0
    while node != target:
        visited[node] = True
        best, least = -1, distance[node, target] * (1 + ROUNDING)
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            onward = arcs.lengths[arc] + distance[arcs.heads[arc], target]
            if onward <= least and not visited[arcs.heads[arc]]:
                best, least = arc, onward
        if best >= 0:
            path[steps] = best
            steps += 1
        elif steps == 0:
            raise ValueError("the distance matrix promises a path that the arcs do not have")
        else:
            steps -= 1
        node = arcs.heads[path[steps - 1]] if steps else origin
    return path[:steps]
