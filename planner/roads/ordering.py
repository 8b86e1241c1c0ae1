"""The order of the pivots, and the shortcuts that it needs. Both follow from the map alone.

A pivot touches only its neighbours, and joins them all to each other. So those with the fewest
neighbours go first, for as long as that is cheaper than leaving them to the dense kernel.
"""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.jit import kernel

Ints = NDArray[np.int64]
Rows = NDArray[np.uint32]

# A node costs the dense kernel about as much as this many scattered updates, for each pair of its nodes.
DENSE_COST = 0.03


class Order(NamedTuple):
    """Nodes by rank: junctions that drop out, then pivots that stay in the matrix, then the core.

    An edge joins a lower rank to a higher. Each node's edges up are sorted, and so are its edges down.
    """

    rank: Ints  # of each node
    bounds: Ints  # the first rank in the matrix, and the first of the core
    subtree_ends: Ints  # below the matrix, the ranks between two of these depend on no others
    first_up: Rows
    upper: Rows  # by edge
    first_down: Rows  # to pivots only
    lower: Rows
    down_edge: Rows
    slot_of_arc: Rows  # twice its edge, plus one if it runs down


def order_pivots(nodes: int, sites: int, tails: Ints, heads: Ints) -> Order:
    """The first `sites` nodes end up in the matrix. No arc may be a loop."""
    pairs = np.unique(np.concatenate([tails * nodes + heads, heads * nodes + tails]))
    pivots, dropped, owner, neighbour = _eliminate(
        np.searchsorted(pairs, np.arange(nodes + 1) * nodes), pairs % nodes, sites
    )
    core = np.delete(np.arange(nodes), pivots)
    rank = np.empty(nodes, np.int64)
    rank[np.concatenate([pivots, core])] = np.arange(nodes)

    # Any order that keeps each pivot before its neighbours does the same sums. This one stays in cache.
    parent = np.full(nodes, nodes)
    np.minimum.at(parent, rank[owner], rank[neighbour])
    renumbered, subtree_ends = _postorder(parent[:dropped])
    rank = np.concatenate([renumbered, np.arange(dropped, nodes)])[rank]

    edges = np.sort((rank[owner] * nodes + rank[neighbour])[rank[owner] < rank[neighbour]])
    low, high = np.divmod(edges, nodes)
    down_edge = np.argsort(high[: np.searchsorted(low, len(pivots))], kind="stable")
    tail, head, ranks = rank[tails], rank[heads], np.arange(nodes + 1)
    slots = 2 * np.searchsorted(edges, np.minimum(tail, head) * nodes + np.maximum(tail, head)) + (
        tail > head
    )
    rows = (
        np.searchsorted(low, ranks),
        high,
        np.searchsorted(high[down_edge], ranks),
        low[down_edge],
        down_edge,
        slots,
    )
    return Order(
        rank, np.array([dropped, len(pivots)]), subtree_ends, *(row.astype(np.uint32) for row in rows)
    )


@kernel
def _eliminate(first: Ints, pool: Ints, sites: int) -> tuple[Ints, int, Ints, Ints]:
    """Returns the pivots, how many of them drop out, and each node's last neighbours as pairs."""
    nodes = len(first) - 1
    lists = _Lists(first[:-1].copy(), first[1:] - first[:-1], first[1:] - first[:-1], np.full(1, len(pool)))
    pivots, gone, marks = np.empty(nodes, np.int64), np.zeros(nodes, np.bool_), np.full(nodes, -1)
    count = dropped = 0
    for least_node in (sites, 0):  # junctions first, and then any node
        dropped = count
        heap = [lists.size[node] * nodes + node for node in range(least_node, nodes) if not gone[node]]
        heapq.heapify(heap)
        while heap:
            degree, node = divmod(heapq.heappop(heap), nodes)
            if gone[node] or degree != lists.size[node]:
                continue
            # A pivot that stays in the matrix must also have its row and column filled in afterwards.
            filling = 0 if least_node else nodes - dropped
            if degree * (degree / 2 + filling) > DENSE_COST * (nodes - count) ** 2:
                break
            gone[node], pivots[count] = True, node
            count += 1
            for place in range(degree):
                other = pool[lists.start[node] + place]
                pool = _inherit(lists, pool, marks, (other, node))
                if other >= least_node:
                    heapq.heappush(heap, lists.size[other] * nodes + other)
    owner, neighbour = np.empty(lists.size.sum(), np.int64), np.empty(lists.size.sum(), np.int64)
    pair = 0
    for node in range(nodes):
        for place in range(lists.size[node]):
            owner[pair], neighbour[pair] = node, pool[lists.start[node] + place]
            pair += 1
    return pivots[:count], dropped, owner, neighbour


class _Lists(NamedTuple):
    """Each node's neighbours, as a run in one pool."""

    start: Ints
    size: Ints
    room: Ints
    used: Ints  # one number: how much of the pool


@kernel
def _inherit(lists: _Lists, pool: Ints, marks: Ints, heir_and_pivot: tuple[int, int]) -> Ints:
    """Put the pivot's other neighbours in its place in one list. Returns the pool, which may grow."""
    heir, pivot = heir_and_pivot
    source = start = lists.start[heir]
    if lists.size[heir] + lists.size[pivot] - 2 > lists.room[heir]:
        start, lists.room[heir] = lists.used[0], 2 * (lists.size[heir] + lists.size[pivot])
        lists.used[0] += lists.room[heir]
        if lists.used[0] > len(pool):
            pool = np.concatenate((pool, np.empty(lists.used[0], np.int64)))
    end = start
    for place in range(source, source + lists.size[heir]):
        if pool[place] != pivot:
            pool[end], marks[pool[place]] = pool[place], heir
            end += 1
    for place in range(lists.start[pivot], lists.start[pivot] + lists.size[pivot]):
        if pool[place] != heir and marks[pool[place]] != heir:
            pool[end] = pool[place]
            end += 1
    lists.start[heir], lists.size[heir] = start, end - start
    return pool


@kernel
def _postorder(parent: Ints) -> tuple[Ints, Ints]:
    """New ranks in which every subtree is one run, and where the runs of whole trees end."""
    size = np.ones(len(parent), np.int64)
    for node in range(len(parent)):
        if parent[node] < len(parent):
            size[parent[node]] += size[node]
    rank, free, ends = np.empty_like(size), np.empty_like(size), [0]
    for node in range(len(parent) - 1, -1, -1):
        if parent[node] < len(parent):
            free[node] = free[parent[node]]
            free[parent[node]] += size[node]
        else:
            free[node] = ends[-1]
            ends.append(ends[-1] + size[node])
        rank[node] = free[node] + size[node] - 1
    return rank, np.array(ends)
