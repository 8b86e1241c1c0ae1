"""All-pairs shortest distances: Floyd-Warshall in blocks of pivots."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from planner.jit import kernel
from planner.roads.lanes import WIDTH, load, relax, store

Matrix = NDArray[np.float32]

# Finite, so that sums and differences of distances are never NaN.
UNREACHABLE = 2.0**40
BLOCK = 64
TILE_ROWS = 4
# Below this, waking a thread for each block costs more than it saves.
THREADED_FROM_NODES = 512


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
    np.minimum.at(distance, (tails, heads), lengths.astype(np.float32))
    np.fill_diagonal(distance, 0)

    workers = (threads or os.cpu_count() or 1) if nodes >= THREADED_FROM_NODES else 1
    panel = _aligned(size // WIDTH * BLOCK, WIDTH)
    with ThreadPoolExecutor(workers) as pool:
        for first_pivot in range(0, size, BLOCK):
            _prepare_pivot_rows(distance, panel, first_pivot)
            shares = [
                pool.submit(_relax_share, distance, panel, first_pivot, (n, workers))
                for n in range(1, workers)
            ]
            _relax_share(distance, panel, first_pivot, (0, workers))
            for share in shares:
                share.result()
    return distance[:nodes, :nodes]


def _aligned(rows: int, columns: int) -> Matrix:
    """An empty matrix that starts on a cache line, so no vector straddles two."""
    memory = np.empty(rows * columns + WIDTH, np.float32)
    start = -memory.ctypes.data % 64 // memory.itemsize
    return memory[start : start + rows * columns].reshape(rows, columns)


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
def _relax_share(distance: Matrix, panel: Matrix, first: int, share: tuple[int, int]) -> None:
    worker, workers = share
    for top in range(worker * BLOCK, len(distance), workers * BLOCK):
        if top != first:
            _relax_rows(distance, panel, first, top)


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
