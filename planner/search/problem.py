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
    stops: tuple[tuple[int, int], ...]  # (site, kg)
    end_depot: int


class Solution(NamedTuple):
    routes: list[Route]
    score: float


@kernel
def next_departure(problem: Problem, ready: float) -> float:
    if not problem.depart_on_slot:
        return ready
    slots: float = np.ceil((ready - GRACE_HOURS - problem.slot_start) / problem.slot)
    return problem.slot_start + slots * problem.slot
