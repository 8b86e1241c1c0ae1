"""Times and paths for trips: first those that hold from earlier plans, then the search's own."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from planner.model.base import HOUR, to_time
from planner.model.schedule import Stop, Trip
from planner.operation.state import Dispatch
from planner.planning.situation import Situation
from planner.planning.under_way import follow
from planner.roads.travel import Travel
from planner.search.problem import GRACE_HOURS

Drops = Sequence[tuple[str, int]]  # (region, kg)

# On a larger network, only dispatched trips list their roads.
ALL_ROADS_LISTED_UP_TO = 10_000


class Availability(NamedTuple):
    depot: str
    ready: float


class Timetable:
    """Also keeps what its trips leave over: the need, the stock, and where each vehicle is free."""

    def __init__(self, situation: Situation, travel: Travel, all_roads: bool = False) -> None:
        self._all_roads = all_roads or len(situation.scenario.roads or ()) <= ALL_ROADS_LISTED_UP_TO
        self.situation, self.travel, self.settings = situation, travel, situation.scenario.settings
        self.trips: list[Trip] = []
        self.recalled: list[str] = []
        self.need_kg = {region: need.kg for region, need in situation.needs.items()}
        self.stock_kg = dict(situation.stock_kg)
        self.free = {
            name: Availability(vehicle.depot, situation.returned_at[name] + self.settings.turnaround_seconds)
            for name, vehicle in situation.vehicles.items()
        }
        self._last_number = situation.trips_numbered
        self._planned_ids: dict[tuple[object, ...], list[str]] = {}
        for trip in reversed(situation.planned):
            self._planned_ids.setdefault((trip.vehicle, trip.depot, trip.end_depot, *trip.drops), []).append(
                trip.id
            )
        for held in sorted(situation.held.values(), key=lambda held: held.turn):
            if held.under_way:
                self._follow(held)
            else:
                self._hold(held.trip)
        for name, (depot, ready) in self.free.items():
            self.free[name] = Availability(depot, max(ready, situation.rests_until[name]))

    def add(self, vehicle: str, drops: Drops, end_depot: str) -> None:
        """A new trip, which leaves as soon as it may. It keeps its id if the last plan had it too."""
        depot, ready = self.free[vehicle]
        if same := self._planned_ids.get((vehicle, depot, end_depot, *drops)):
            trip_id = same.pop()
        else:
            self._last_number += 1
            trip_id = f"T{self._last_number}"
        self._book(*self._time(trip_id, vehicle, drops, end_depot, max(ready, self.situation.start)))

    def _hold(self, trip: Trip) -> None:
        """Keep a dispatched trip that has not left, unless it has become impossible."""
        free, stock_kg = self.free.get(trip.vehicle), self.stock_kg[trip.depot]
        sites = [trip.depot, *(stop.region for stop in trip.stops), trip.end_depot]
        if (
            free is None
            or free.depot != trip.depot
            or (trip.end_depot != trip.depot and not self.settings.reload_anywhere)
            or trip.load_kg > self.situation.vehicles[trip.vehicle].capacity_kg
            or (stock_kg is not None and trip.load_kg > stock_kg)
            or any(stop.kg > self.need_kg[stop.region] for stop in trip.stops)
            or not all(self.travel.connects(*leg) for leg in pairwise(sites))
        ):
            return
        # Within its slot, a trip bound to the boundary is late rather than put off for a whole slot.
        earliest = self.situation.slot_start if self.settings.depart_on_slot else self.situation.start
        ready = max(free.ready, trip.depart.timestamp(), earliest)
        timed, back = self._time(trip.id, trip.vehicle, trip.drops, trip.end_depot, ready)
        if timed.stops[-1].arrive.timestamp() <= self.situation.horizon + 1:
            self._book(timed, back)

    def _follow(self, held: Dispatch) -> None:
        trip, back = follow(held, self.situation, self.travel)
        for stop in trip.stops:
            self.need_kg[stop.region] = max(0, self.need_kg[stop.region] - stop.kg * (not stop.done))
        if back is None:
            del self.free[trip.vehicle]  # stranded until a road reopens
        else:
            self.free[trip.vehicle] = Availability(trip.end_depot, back + self.settings.turnaround_seconds)
        if trip.stops:
            self.trips.append(trip)
        else:
            self.recalled.append(trip.id)

    def _time(
        self, trip_id: str, vehicle: str, drops: Drops, end_depot: str, ready: float
    ) -> tuple[Trip, float]:
        """The trip, and its return before that is rounded to the second."""
        speed_kmh = self.situation.vehicles[vehicle].speed_kmh
        depot = site = self.free[vehicle].depot
        depart = clock = self._departure(ready)
        dispatched = trip_id in self.situation.held or round(depart) < self.situation.next_boundary
        stops, with_roads = [], dispatched or self._all_roads
        for region, kg in drops:
            leg = self.travel.leg(site, region, speed_kmh, with_roads)
            arrive = clock + leg.seconds
            stops.append(
                Stop(region=region, kg=kg, arrive=to_time(arrive), km=round(leg.km, 3), roads=leg.roads)
            )
            site, clock = region, arrive + self.settings.service_seconds
        home = self.travel.leg(site, end_depot, speed_kmh, with_roads)
        trip = Trip(
            id=trip_id,
            vehicle=vehicle,
            depot=depot,
            end_depot=end_depot,
            state="dispatched" if dispatched else "planned",
            depart=to_time(depart),
            return_=to_time(clock + home.seconds),
            stops=stops,
            return_roads=home.roads,
        )
        return trip, clock + home.seconds

    def _departure(self, ready: float) -> float:
        if not self.settings.depart_on_slot:
            return ready
        first, slot = self.situation.slot_start, self.settings.slot_seconds
        # Twice the solvers' grace, so that their coarser sums never catch a boundary that this misses.
        return first + math.ceil((ready - 2 * GRACE_HOURS * HOUR - first) / slot) * slot

    def _book(self, trip: Trip, back: float) -> None:
        self.trips.append(trip)
        self.free[trip.vehicle] = Availability(trip.end_depot, back + self.settings.turnaround_seconds)
        if (stock_kg := self.stock_kg[trip.depot]) is not None:
            self.stock_kg[trip.depot] = stock_kg - trip.load_kg
        for stop in trip.stops:
            self.need_kg[stop.region] -= stop.kg
