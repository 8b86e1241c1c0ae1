"""A plan under change: each vehicle is a linked list of trips, and each trip a linked list of visits.

Lists link by row number. Row 0 of `visits` and `trips` is no row, so NONE ends a list.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.search.chance import Rng
from planner.search.memetic.geography import Geography
from planner.search.problem import Ints, Problem

Records = NDArray[Any]
Rows = NDArray[np.uint32]
NONE = 0
MOST_TRIPS = 500_000
MOST_OFFERS = 48
SPARE_ROWS = 2_000


def _record(rows: str = "", whole: str = "", real: str = "") -> np.dtype[Any]:
    # Row numbers are unsigned, which spares each look-up Numba's test for a negative index.
    kinds = ((whole, np.int64), (real, np.float64), (rows, np.uint32))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# A weight is the price of one hour's delay to some load.
VISIT = _record(
    rows="site trip before after prior_at_site next_at_site",
    whole="kg",
    # The leg that ends here, the hours since the trip's first arrival, the weight unloaded earlier.
    real="leg_km offset weight_before",
)
TRIP = _record(
    rows="vehicle depot end before after first last stops stale",
    whole="kg seen",
    # `span` runs to the next departure. `inner_wait` is the price of waiting after the first arrival.
    real="start out_hours home_km hours span weight later_weight inner_wait",
)
VEHICLE = _record(
    rows="profile home first last stale changed faulty",
    whole="capacity seen",
    # `slack` is from its last arrival to the horizon.
    real="pace price ready cost transfer_cost slack",
)
SITE = _record(
    rows="first_visit pending nearest_depot may_run_out",
    whole="missing_kg stock_kg",
    real="waiting_price unmet_price sort_key",
)
# A place for part of a need: after visit `before` in `trip`, or in a new trip after trip `before`.
OFFER = _record(rows="vehicle trip before depot", whole="room", real="fixed per_kg rate")
EDIT = _record(rows="kind row", whole="kg")
HEADER = _record(
    rows="on_slot anywhere free_visit free_trip visit_rows trip_rows",
    whole="edits changed pending offers faults missing_kg scan live_visits live_trips",
    real="service turnaround horizon slot cost unmet kept_cost kept_unmet whole_offer",
)


class Plan(NamedTuple):
    header: Records  # one row: the rules, the counters and the score
    visits: Records
    trips: Records
    vehicles: Records
    sites: Records
    km: NDArray[np.float32]
    transfer_km: NDArray[np.float32]
    undo_log: Records  # the edits since the last commit
    changed: Rows  # the vehicles that they touched
    pending: Rows  # the regions waiting to be put back
    offers: Records
    ranking: Rows  # of the offers
    rng: Rng
    halt: NDArray[np.bool_]  # one flag, which another thread raises to end the search


class Share(NamedTuple):
    """The part of a problem that one search works on."""

    vehicles: Ints
    need_kg: Ints
    stock_kg: Ints


class Neighbourhood(NamedTuple):
    """Where a search looks."""

    regions: Rows  # those in need
    focus: Rows  # those to work around
    neighbours: Rows  # [site]: itself, then the nearest regions in need
    depots: Rows  # [site]: nearest first
    fleet: Rows  # vehicles, by home depot
    fleet_from: Ints  # [depot]: where its vehicles begin in `fleet`


def neighbourhood_of(
    problem: Problem, geography: Geography, share: Share, focus: Ints | None
) -> Neighbourhood:
    fleet = share.vehicles[np.argsort(problem.depot[share.vehicles], kind="stable")]
    fleet_from = np.searchsorted(problem.depot[fleet], np.arange(len(problem.stock_kg) + 1))
    regions = np.flatnonzero(share.need_kg).astype(np.uint32)
    return Neighbourhood(
        regions,
        regions if focus is None else focus.astype(np.uint32),
        geography.neighbours,
        geography.depots,
        fleet.astype(np.uint32),
        fleet_from,
    )


def empty_plan(
    problem: Problem, geography: Geography, share: Share, rng: Rng, halt: NDArray[np.bool_]
) -> Plan:
    depots = len(problem.stock_kg)
    sites = np.zeros(len(share.need_kg), SITE)
    sites["missing_kg"], sites["stock_kg"][:depots] = share.need_kg, share.stock_kg
    sites["waiting_price"], sites["unmet_price"] = problem.waiting_price, problem.unmet_price
    sites["nearest_depot"] = geography.nearest_depot
    sites["may_run_out"][:depots] = problem.stock_kg < problem.need_kg.sum()

    vehicles = np.zeros(len(problem.depot), VEHICLE)
    vehicles["profile"], vehicles["home"], vehicles["capacity"] = (
        problem.profile,
        problem.depot,
        problem.capacity_kg,
    )
    vehicles["pace"], vehicles["price"] = problem.hours_per_km, problem.hourly_price
    vehicles["ready"] = geography.first_departure

    header = np.zeros(1, HEADER)
    header["on_slot"], header["anywhere"] = problem.depart_on_slot, problem.reload_anywhere
    for rule in ("service", "turnaround", "horizon", "slot"):
        header[rule] = getattr(problem, rule)
    header["missing_kg"] = share.need_kg.sum()
    header["unmet"] = header["kept_unmet"] = (share.need_kg * problem.unmet_price).sum()

    loads = int(np.ceil(share.need_kg / problem.capacity_kg.min()).sum())
    trips = min(2 * loads, MOST_TRIPS) + 4 * len(sites) + SPARE_ROWS
    visits = 2 * trips + 4 * len(sites)
    return Plan(
        header,
        np.zeros(visits, VISIT),
        np.zeros(trips, TRIP),
        vehicles,
        sites,
        problem.km,
        geography.transfer_km,
        np.empty(8 * visits, EDIT),
        np.empty(len(vehicles), np.uint32),
        np.empty(len(sites), np.uint32),
        np.empty(MOST_OFFERS, OFFER),
        np.empty(MOST_OFFERS, np.uint32),
        rng,
        halt,
    )
