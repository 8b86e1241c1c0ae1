"""What a solver is given, and what it gives back. Times are hours from the plan's start.

The unit of work is a need line: what one site needs of one item. Goods are measured by their worth, which
is their kilograms times their urgency, since that is what the score charges for.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Records = NDArray[Any]

# A vehicle that is ready this little after a boundary, through rounding, still leaves on it.
GRACE_HOURS = 1e-4
ANY_VOLUME = 2**60
ROUNDING = 1e-6  # of a kg, a millilitre or a unit


def record(rows: str = "", whole: str = "", real: str = "") -> np.dtype[Any]:
    # Row numbers are unsigned, which spares each look-up Numba's test for a negative index.
    kinds = ((whole, np.int64), (real, np.float64), (rows, np.uint32))
    fields = [(name, kind) for names, kind in kinds for name in names.split()]
    return np.dtype((np.record, np.dtype(fields, align=True)))


def table(kind: np.dtype[Any], length: int, source: Records | None = None, **columns: Any) -> Records:
    """Columns are as given, or else as in `source`, or else zero."""
    rows = np.zeros(length, kind)
    if source is not None:
        columns = {
            name: source[name] for name in source.dtype.names or () if name in (kind.names or ())
        } | columns
    for name, values in columns.items():
        rows[name] = values
    return rows


# Prices are for a kg of worth: waiting for an hour, and left out. `service` is the hours of a stop.
SITE = record(real="waiting_price unmet_price service")
# `had` is what the site has got or is getting by other trips, and `missed` what has lapsed.
# A line that is `undivided` goes in one stop.
# Weight, volume and worth are those of one unit.
LINE = record(rows="site item_row undivided", whole="units had missed", real="kg ml worth")
LOT = record(rows="depot item_row", whole="units", real="arrives")
# A `pace` is in hours for a km. `access` is its row in `carries` and `serves`, and `calendar` in the hours.
VEHICLE = record(
    rows="profile home access calendar",
    whole="capacity_kg capacity_ml",
    real="pace price km_price ready back_by longest_trip",
)


class Rules(NamedTuple):
    turnaround: float
    horizon: float
    slot: float
    slot_start: float = 0  # zero or less
    depart_on_slot: bool = False
    reload_anywhere: bool = False
    fairness: float = 0
    steady_hours: float = 0  # a change to a trip that is about to leave is priced as a delay this long


class Hours(NamedTuple):
    """Each array holds spans, in order, as rows of (opens, closes)."""

    calendars: list[Floats]  # in which vehicles work
    sites: list[Floats]  # in which unloading may start, or a vehicle leave a depot
    overnight: bool


class Problem(NamedTuple):
    km: NDArray[np.float32]  # [profile, site, site]
    depots: int  # they are the first sites
    sites: Records
    lines: Records  # by site
    lots: Records  # of stock
    fleet: Records
    carries: Flags  # [access, item]
    serves: Flags  # [access, site]
    rules: Rules
    hours: Hours | None = None  # None where the horizon is the only limit on any time

    @property
    def items(self) -> int:
        return int(self.carries.shape[1])

    @property
    def unmet_prices(self) -> Floats:
        """Of one unit of each line."""
        return np.asarray(self.sites["unmet_price"][self.lines["site"]] * self.lines["worth"])

    def by_item(self, rows: Records, values: NDArray[Any]) -> Floats:
        return np.bincount(rows["item_row"], values, self.items).astype(np.float64)


Load = tuple[tuple[int, int], ...]  # (item, units)


class Route(NamedTuple):
    """One trip. A vehicle drives its routes in the order given, each as early as it may from `depart` on."""

    vehicle: int
    depot: int
    stops: tuple[tuple[int, Load], ...]  # by site
    end_depot: int
    depart: float = 0


class Solution(NamedTuple):
    routes: list[Route]
    score: float


def smallest_problem() -> Problem:
    """One depot, one region, one vehicle."""
    return Problem(
        km=1 - np.eye(2, dtype=np.float32)[None],
        depots=1,
        sites=table(SITE, 2, waiting_price=1, unmet_price=9),
        lines=table(LINE, 1, site=1, units=1, kg=1, worth=1),
        lots=table(LOT, 1, units=1),
        fleet=table(VEHICLE, 1, capacity_kg=1, capacity_ml=ANY_VOLUME, pace=1, price=1, longest_trip=np.inf),
        carries=np.ones((1, 1), np.bool_),
        serves=np.ones((1, 2), np.bool_),
        rules=Rules(turnaround=0.0, horizon=9.0, slot=1.0),
    )


def first_departures(problem: Problem) -> Floats:
    rules, ready = problem.rules, problem.fleet["ready"]
    if not rules.depart_on_slot:
        return np.array(ready)
    return np.asarray(
        rules.slot_start + rules.slot * np.ceil((ready - GRACE_HOURS - rules.slot_start) / rules.slot)
    )


def line_numbers(problem: Problem) -> dict[tuple[int, int], int]:
    """By site and item."""
    keys = zip(problem.lines["site"].tolist(), problem.lines["item_row"].tolist(), strict=True)
    return {key: number for number, key in enumerate(keys)}
