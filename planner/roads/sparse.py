"""Sparse Floyd-Warshall: the arithmetic of one refresh, for pivots that are already ordered."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.jit import kernel
from planner.roads.floyd_warshall import UNREACHABLE, Matrix, floyd_warshall
from planner.roads.ordering import Ints, Order, order_pivots

THREADED_FROM_EDGES = 100_000


class Distances(NamedTuple):
    edge_km: Matrix  # [edge, up or down]: the shortest way through lower pivots
    matrix: Matrix  # by rank, from the first that stays in the matrix

    def between_sites(self, order: Order, sites: int) -> Matrix:
        return _select(self.matrix, order.rank[:sites] - order.bounds[0])


def refresh(order: Order, lengths: NDArray[np.float64], threads: int | None = None) -> Distances:
    (kept, core), nodes = order.bounds.tolist(), len(order.rank)
    workers = (threads or os.cpu_count() or 1) if len(order.upper) >= THREADED_FROM_EDGES else 1
    edge_km = _lay_arcs(order, lengths)
    relax = partial(_relax_edges, order, edge_km)
    with ThreadPoolExecutor(workers) as pool:

        def share_out(work: Callable[[int, int], None], cuts: Ints) -> None:
            """Between cuts, in some more runs than there are workers, since runs differ in cost."""
            even = np.linspace(cuts[0], cuts[-1], 8 * workers + 1)
            runs = pairwise(np.unique(cuts[np.searchsorted(cuts, even)]).tolist())
            for done in [pool.submit(work, *run) for run in runs] if workers > 1 else []:
                done.result()
            if workers == 1:
                work(int(cuts[0]), int(cuts[-1]))

        share_out(relax, order.subtree_ends)
        relax(kept, core)
        share_out(relax, np.arange(core, nodes + 1))
    matrix = floyd_warshall(nodes - core, *_core_arcs(order, edge_km), threads)
    return Distances(
        edge_km, _fill_in(order, edge_km, matrix) if kept < core else np.ascontiguousarray(matrix)
    )


def warm_up() -> None:
    """Only a map with many sites on thin roads needs `_fill_in`, and a chain of sites is one."""
    tails = np.arange(99)
    refresh(order_pivots(100, 100, tails, tails + 1), np.ones(99))


@kernel
def _lay_arcs(order: Order, lengths: NDArray[np.float64]) -> Matrix:
    slots = np.full(2 * len(order.upper), UNREACHABLE, np.float32)
    for arc in range(len(lengths)):
        slots[order.slot_of_arc[arc]] = min(slots[order.slot_of_arc[arc]], np.float32(lengths[arc]))
    return slots.reshape(-1, 2)


@kernel
def _relax_edges(order: Order, km: Matrix, first: int, end: int) -> None:
    """Finish each node's edges up: the way to a higher neighbour may run through a pivot below both."""
    edge_to = np.empty(len(order.rank), np.uint32)
    for node in range(first, end):
        for edge in range(order.first_up[node], order.first_up[node + 1]):
            edge_to[order.upper[edge]] = edge
        for down in range(order.first_down[node], order.first_down[node + 1]):
            via = order.down_edge[down]
            from_pivot, to_pivot = km[via, 0], km[via, 1]
            for onward in range(np.uint32(via + 1), order.first_up[order.lower[down] + 1]):
                edge = edge_to[order.upper[onward]]
                km[edge, 0] = min(km[edge, 0], to_pivot + km[onward, 0])
                km[edge, 1] = min(km[edge, 1], km[onward, 1] + from_pivot)


@kernel
def _core_arcs(order: Order, km: Matrix) -> tuple[Ints, Ints, NDArray[np.float64]]:
    core, arc = order.bounds[1], 0
    count = 2 * (len(order.upper) - order.first_up[core])
    tails, heads, lengths = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count)
    for node in range(core, len(order.rank)):
        for edge in range(order.first_up[node], order.first_up[node + 1]):
            tails[arc] = heads[arc + 1] = node - core
            heads[arc] = tails[arc + 1] = order.upper[edge] - core
            lengths[arc], lengths[arc + 1] = km[edge, 0], km[edge, 1]
            arc += 2
    return tails, heads, lengths


@kernel
def _fill_in(order: Order, km: Matrix, core_matrix: Matrix) -> Matrix:
    """Add the pivots that stay. A way between one and any higher node passes one of its higher neighbours."""
    kept, pivots = order.bounds[0], order.bounds[1] - order.bounds[0]
    size = len(order.rank) - kept
    matrix = np.empty((size, size), np.float32)
    for row in range(size - 1, -1, -1):
        own = matrix[row]
        for column in range(size):
            own[column] = (
                core_matrix[row - pivots, column - pivots] if min(row, column) >= pivots else UNREACHABLE
            )
        if row < pivots:
            for edge in range(order.first_up[kept + row], order.first_up[kept + row + 1]):
                _relax_row(own[row:], km[edge, 0], matrix[order.upper[edge] - kept, row:])
            own[row] = 0
        for column in range(min(row, pivots) - 1, -1, -1):
            least = np.float32(UNREACHABLE)
            for edge in range(order.first_up[kept + column], order.first_up[kept + column + 1]):
                least = min(least, own[np.uint32(order.upper[edge] - kept)] + km[edge, 1])
            own[column] = least
    return matrix


@kernel
def _relax_row(row: Matrix, to_other: np.float32, other: Matrix) -> None:
    for column in range(len(row)):
        row[column] = min(row[column], to_other + other[column])


@kernel
def _select(matrix: Matrix, nodes: Ints) -> Matrix:
    selected = np.empty((len(nodes), len(nodes)), np.float32)
    for row in range(len(nodes)):
        for column in range(len(nodes)):
            selected[row, column] = matrix[nodes[row], np.uint32(nodes[column])]
    return selected
