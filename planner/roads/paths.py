"""The arcs of a shortest path, read back from the distances."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.jit import inlined, kernel
from planner.roads.ordering import Ints, Order, Rows
from planner.roads.sparse import Distances

# float32 sums of the same arcs differ by a few units in the last place, by the order of adding.
ROUNDING = 1e-5


class Steps(NamedTuple):
    """What a path is made of. A slot is an edge in one direction, as in `Order.slot_of_arc`."""

    # The slots that leave each node of the matrix for another, and where they lead:
    first: Ints
    slots: Ints
    heads: Ints
    # The arcs of the map in each slot:
    first_arc: Rows
    arcs: Rows
    lower: Rows  # by edge


def steps_of(order: Order) -> Steps:
    kept, nodes = int(order.bounds[0]), len(order.rank)
    lower = np.repeat(np.arange(nodes), np.diff(order.first_up))
    edges = np.arange(order.first_up[kept], len(lower))
    tails = np.concatenate([lower[edges], order.upper[edges]]) - kept
    by_tail = np.argsort(tails, kind="stable")
    arcs_in_slot = np.bincount(order.slot_of_arc, minlength=2 * len(lower))
    return Steps(
        np.searchsorted(tails[by_tail], np.arange(nodes - kept + 1)),
        np.concatenate([2 * edges, 2 * edges + 1])[by_tail],
        np.roll(tails, len(edges))[by_tail],
        np.append(0, arcs_in_slot.cumsum()).astype(np.uint32),
        np.argsort(order.slot_of_arc, kind="stable").astype(np.uint32),
        lower.astype(np.uint32),
    )


@kernel
def shortest_path(
    order: Order, steps: Steps, distances: Distances, lengths: NDArray[np.float64], sites: tuple[int, int]
) -> Ints:
    """The map's arcs from one site to another, which must be reachable."""
    origin, target = order.rank[sites[0]] - order.bounds[0], order.rank[sites[1]] - order.bounds[0]
    to_open, path = _walk(steps, distances, origin, target)[::-1], [0 for _ in range(0)]
    while to_open:
        slot = to_open.pop()
        arc = _arc_in(steps, lengths, slot, distances.edge_km[slot // 2, slot % 2])
        if arc >= 0:
            path.append(arc)
        else:
            into_pivot, out_of_pivot = _halves(order, steps, distances, slot)
            to_open.append(out_of_pivot)
            to_open.append(into_pivot)
    return np.array(path)


@kernel
def _walk(steps: Steps, distances: Distances, origin: int, target: int) -> list[int]:
    """Follow the slots that lose nothing against the matrix.

    Roads of zero length tie, and can lead in a circle or into a dead end. So the walk visits no node
    twice, and steps back when it is stuck.
    """
    matrix, km = distances.matrix, distances.edge_km.ravel()
    visited, taken, node = np.zeros(len(matrix), np.bool_), [0 for _ in range(0)], origin
    while node != target:
        visited[node] = True
        best, least = -1, matrix[node, target] * (1 + ROUNDING)
        for step in range(steps.first[node], steps.first[node + 1]):
            onward = np.float64(km[steps.slots[step]]) + matrix[steps.heads[step], target]
            if onward <= least and not visited[steps.heads[step]]:
                best, least = step, onward
        if best >= 0:
            taken.append(best)
        else:
            taken.pop()
        node = steps.heads[taken[-1]] if taken else origin
    return [steps.slots[step] for step in taken]


@inlined
def _arc_in(steps: Steps, lengths: NDArray[np.float64], slot: int, km: float) -> int:
    for place in range(steps.first_arc[slot], steps.first_arc[slot + 1]):
        if np.float32(lengths[steps.arcs[place]]) == km:
            return int(steps.arcs[place])
    return -1


@inlined
def _halves(order: Order, steps: Steps, distances: Distances, slot: int) -> tuple[int, int]:
    """The two slots that a shortcut stands for. Their sum is exactly its length, as it was made from them."""
    km, ends = distances.edge_km, (steps.lower[slot // 2], order.upper[slot // 2])
    tail, head = ends[slot % 2], ends[1 - slot % 2]
    a, b = order.first_down[tail + 1] - 1, order.first_down[head + 1] - 1
    while a >= order.first_down[tail] and b >= order.first_down[head]:
        pivot_a, pivot_b = order.lower[a], order.lower[b]
        if (
            pivot_a == pivot_b
            and km[order.down_edge[a], 1] + km[order.down_edge[b], 0] == km[slot // 2, slot % 2]
        ):
            return 2 * order.down_edge[a] + 1, 2 * order.down_edge[b]
        a, b = a - (pivot_a >= pivot_b), b - (pivot_b >= pivot_a)
    raise ValueError("a shortcut stands for no path")
