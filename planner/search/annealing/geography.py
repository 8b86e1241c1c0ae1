"""What is near what. Worked out once for a problem."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.roads.floyd_warshall import UNREACHABLE
from planner.search.problem import Floats, Ints, Problem, next_departure

NEIGHBOURS = 64
ROWS_AT_ONCE = 256


class Geography(NamedTuple):
    need_kg: Ints  # the problem's, less what no trip could reach
    neighbours: NDArray[np.uint32]
    depots: NDArray[np.uint32]
    nearest_depot: Ints  # to drive to
    depot_km: Floats  # [site]: from the nearest depot
    first_departure: Floats
    # [profile, depot, depot]: an empty vehicle's way, by the one stop that every trip must have
    transfer_km: NDArray[np.float32]
    transfer_via: Ints


def survey(problem: Problem) -> Geography:
    km, depots = problem.km[0], len(problem.stock_kg)
    out, home = km[:depots].T, km[:, :depots]
    need_kg = np.where((out.min(axis=1) < UNREACHABLE) & (home.min(axis=1) < UNREACHABLE), problem.need_kg, 0)
    return Geography(
        need_kg,
        _neighbours(km, np.flatnonzero(need_kg)),
        np.ascontiguousarray(np.argsort(out + home, axis=1, kind="stable"), np.uint32),
        home.argmin(axis=1),
        out.min(axis=1).astype(np.float64),
        np.array([next_departure(problem, ready) for ready in problem.ready]),
        *_transfers(problem),
    )


def _neighbours(km: NDArray[np.float32], regions: Ints) -> NDArray[np.uint32]:
    count = min(NEIGHBOURS, len(regions))
    neighbours = np.zeros((len(km), count), np.uint32)
    for first in range(0, len(regions), ROWS_AT_ONCE):
        rows = regions[first : first + ROWS_AT_ONCE]
        apart = np.minimum(km[rows][:, regions], km[:, rows][regions].T)
        apart[np.arange(len(rows)), first + np.arange(len(rows))] = -1
        nearest = np.argpartition(apart, count - 1, axis=1)[:, :count]
        order = np.argsort(np.take_along_axis(apart, nearest, axis=1), axis=1, kind="stable")
        neighbours[rows] = regions[np.take_along_axis(nearest, order, axis=1)]
    return neighbours


def _transfers(problem: Problem) -> tuple[NDArray[np.float32], Ints]:
    depots = len(problem.stock_kg) if problem.reload_anywhere else 0
    shape = (len(problem.km), depots, depots)
    km, via = np.zeros(shape, np.float32), np.zeros(shape, np.int64)
    for profile, origin in np.ndindex(shape[:2]):
        ways = problem.km[profile, origin, depots:, None] + problem.km[profile, depots:, :depots]
        km[profile, origin], via[profile, origin] = ways.min(axis=0), depots + ways.argmin(axis=0)
    return km, via
