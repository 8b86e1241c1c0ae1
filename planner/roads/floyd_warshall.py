"""All-pairs shortest distances: Floyd-Warshall in blocks of pivots."""

import os
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.jit import kernel
from planner.roads.intrinsics import WIDTH, fetch_add, load, relax, store

Matrix = NDArray[np.float32]

# Finite, so that sums and differences of distances are never NaN.
UNREACHABLE = 2.0**40
BLOCK = 64
TILE_ROWS = 4
# Below this, a second thread costs more than it saves.
THREADED_FROM_NODES = 512


class Work(NamedTuple):
    """What the threads share."""

    distance: Matrix
    panels: Matrix  # the pivot rows of an even round, then of an odd one
    rounds_done: NDArray[np.int64]  # by each block of rows
    turns_taken: NDArray[np.int64]


def floyd_warshall(
    nodes: int,
    tails: NDArray[np.int64],
    heads: NDArray[np.int64],
    lengths: NDArray[np.float64],
    threads: int | None = None,
) -> Matrix:
    """Shortest distances over the arcs from `tails` to `heads`; UNREACHABLE where there is no path."""
    size = -(-nodes // BLOCK) * BLOCK
    distance = _aligned(size, size)
    distance.fill(UNREACHABLE)
    _lay_arcs(distance, tails, heads, lengths)
    work = Work(
        distance,
        _aligned(2 * size // WIDTH * BLOCK, WIDTH),
        np.zeros(size // BLOCK, np.int64),
        np.zeros(1, np.int64),
    )
    helpers = (threads or os.cpu_count() or 1) - 1 if nodes >= THREADED_FROM_NODES else 0
    with ThreadPoolExecutor(helpers + 1) as pool:
        for _ in range(helpers):
            pool.submit(_take_turns, work)
        _take_turns(work)
    return distance[:nodes, :nodes]


def _aligned(rows: int, columns: int) -> Matrix:
    """An empty matrix that starts on a cache line, so no vector straddles two."""
    memory = np.empty(rows * columns + WIDTH, np.float32)
    start = -memory.ctypes.data % 64 // memory.itemsize
    return memory[start : start + rows * columns].reshape(rows, columns)


@kernel
def _lay_arcs(
    distance: Matrix, tails: NDArray[np.int64], heads: NDArray[np.int64], lengths: NDArray[np.float64]
) -> None:
    for node in range(len(distance)):
        distance[node, node] = 0
    for arc in range(len(tails)):
        distance[tails[arc], heads[arc]] = min(distance[tails[arc], heads[arc]], lengths[arc])


@kernel
def _take_turns(work: Work) -> None:
    """A turn is one block of rows in one round. Each round begins with the block of its pivots.

    A round is shorter than it takes to wake a thread, so threads claim turns and spin instead of
    sleeping. One that gets no core simply claims none.
    """
    blocks, panel_rows = len(work.rounds_done), len(work.panels) // 2
    while True:
        turn = fetch_add(work.turns_taken, 0, 1)
        if turn >= blocks * blocks:
            return
        pivots = turn // blocks
        block = (pivots + turn) % blocks
        panel = work.panels[pivots % 2 * panel_rows :]
        _wait_for(work, block, pivots)
        if block == pivots:
            for reader in range(blocks):  # of the panel that is about to be overwritten
                _wait_for(work, reader, pivots - 1)
            _prepare_pivot_rows(work.distance, panel, pivots * BLOCK)
        else:
            _wait_for(work, pivots, pivots + 1)
            _relax_rows(work.distance, panel, pivots * BLOCK, block * BLOCK)
        fetch_add(work.rounds_done, block, 1)


@kernel
def _wait_for(work: Work, block: int, rounds: int) -> None:
    while fetch_add(work.rounds_done, block, 0) < rounds:
        pass


@kernel
def _prepare_pivot_rows(distance: Matrix, panel: Matrix, first: int) -> None:
    """Finish the block's own rows, and leave them in `panel`."""
    for pivot in range(first, first + BLOCK):
        for row in range(first, first + BLOCK):
            for column in range(first, first + BLOCK, WIDTH):
                best = relax(load(distance, row, column), distance[row, pivot], load(distance, pivot, column))
                store(distance, row, column, best)
    _pack(distance, panel, first)
    _relax_rows(distance, panel, first, first)
    _pack(distance, panel, first)


@kernel
def _pack(distance: Matrix, panel: Matrix, first: int) -> None:
    """Copy the pivot rows strip by strip, which is the order in which they are read."""
    for pivot in range(BLOCK):
        for strip in range(len(distance) // WIDTH):
            store(panel, strip * BLOCK + pivot, 0, load(distance, first + pivot, strip * WIDTH))


@kernel
def _relax_rows(distance: Matrix, panel: Matrix, first: int, top: int) -> None:
    """Relax a block of rows through every pivot, a register tile at a time."""
    for row in range(top, top + BLOCK, TILE_ROWS):
        to_pivot = distance[row : row + TILE_ROWS, first : first + BLOCK]
        if not _reaches_any(to_pivot):
            continue
        for strip in range(len(distance) // WIDTH):
            column = strip * WIDTH
            a, b = load(distance, row, column), load(distance, row + 1, column)
            c, d = load(distance, row + 2, column), load(distance, row + 3, column)
            for pivot in range(BLOCK):
                onward = load(panel, strip * BLOCK + pivot, 0)
                a, b = relax(a, to_pivot[0, pivot], onward), relax(b, to_pivot[1, pivot], onward)
                c, d = relax(c, to_pivot[2, pivot], onward), relax(d, to_pivot[3, pivot], onward)
            store(distance, row, column, a)
            store(distance, row + 1, column, b)
            store(distance, row + 2, column, c)
            store(distance, row + 3, column, d)


@kernel
def _reaches_any(to_pivot: Matrix) -> bool:
    for row in range(TILE_ROWS):
        for pivot in range(BLOCK):
            if to_pivot[row, pivot] < UNREACHABLE:
                return True
    return False
