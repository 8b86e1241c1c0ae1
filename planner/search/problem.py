"""What a solver is given, and what it gives back."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.jit import kernel

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

# A vehicle that is ready this little after a boundary, through rounding, still leaves on it.
GRACE_HOURS = 1e-4


class Problem(NamedTuple):
    """Sites are the depots, then the regions. Times are hours from the plan's start."""

    km: NDArray[np.float32]  # [profile, site, site]
    stock_kg: Ints  # by depot
    # By site, and zero at depots:
    need_kg: Ints
    waiting_price: Floats  # of one kg for one hour
    unmet_price: Floats  # of one kg
    # By vehicle:
    capacity_kg: Ints
    hours_per_km: Floats
    hourly_price: Floats
    profile: Ints
    depot: Ints
    ready: Floats
    # The rules:
    service: float
    turnaround: float
    horizon: float
    slot: float
    slot_start: float  # zero or less
    depart_on_slot: bool
    reload_anywhere: bool


class Route(NamedTuple):
    """One trip, without its times. A vehicle drives its routes in the order given."""

    vehicle: int
    depot: int
    stops: tuple[tuple[int, int], ...]  # (site, kg)
    end_depot: int


class Solution(NamedTuple):
    routes: list[Route]
    score: float


def smallest_problem() -> Problem:
    """One depot, one region, one vehicle."""
    one, site, hours = np.ones(1, np.int64), np.arange(2), np.ones(1)
    km = 1 - np.eye(2, dtype=np.float32)[None]
    return Problem(
        km,
        one,
        site,
        np.array([0.0, 1.0]),
        np.array([0.0, 9.0]),
        one,
        hours,
        hours,
        one - 1,
        one - 1,
        hours,
        0.0,
        0.0,
        9.0,
        1.0,
        0.0,
        False,
        False,
    )


@kernel
def next_departure(problem: Problem, ready: float) -> float:
    if not problem.depart_on_slot:
        return ready
    slots: float = np.ceil((ready - GRACE_HOURS - problem.slot_start) / problem.slot)
    return problem.slot_start + slots * problem.slot
