"""Times and paths for trips: first those that hold from earlier plans, then the search's own."""

import math
from itertools import pairwise
from typing import NamedTuple

from planner.model.base import HOUR, to_time
from planner.model.events import Followed
from planner.model.goods import Goods
from planner.model.schedule import Instruction, Trip
from planner.operation.dispatch import Dispatch
from planner.planning.situation import Situation
from planner.planning.under_way import Drops, Journey, make_stop
from planner.roads.travel import Travel
from planner.search.problem import GRACE_HOURS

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
        self.instructions: list[Instruction] = []
        self.followed: dict[str, Followed] = {}
        self.need = {region: need.goods for region, need in situation.needs.items()}
        self.stock, self._on_the_trucks = dict(situation.stock), dict(situation.on_the_trucks)
        self.free = {
            name: Availability(vehicle.depot, situation.returned_at[name] + self.settings.turnaround_seconds)
            for name, vehicle in situation.vehicles.items()
        }
        self._last_number = situation.trips_numbered
        self._planned_ids: dict[tuple[object, ...], list[str]] = {}
        for trip in reversed(situation.planned):
            drops = [(stop.region, stop.goods) for stop in trip.stops]
            self._planned_ids.setdefault(
                _outline(trip.vehicle, trip.depot, drops, trip.end_depot), []
            ).append(trip.id)
        held = sorted(situation.held.values(), key=lambda held: held.turn)
        waiting = [dispatch for dispatch in held if not dispatch.under_way]
        self._follow(
            [Journey(dispatch, situation, travel) for dispatch in held if dispatch.under_way], waiting
        )
        for dispatch in waiting:
            self._hold(dispatch)
        for name, (depot, ready) in self.free.items():
            self.free[name] = Availability(depot, max(ready, situation.rests_until[name]))

    def add(self, vehicle: str, drops: Drops, end_depot: str) -> None:
        """A new trip, which leaves as soon as it may. It keeps its id if the last plan had it too."""
        depot, ready = self.free[vehicle]
        if same := self._planned_ids.get(_outline(vehicle, depot, drops, end_depot)):
            trip_id = same.pop()
        else:
            self._last_number += 1
            trip_id = f"T{self._last_number}"
        self._add_timed(*self._time(trip_id, vehicle, drops, end_depot, max(ready, self.situation.start)))

    def _hold(self, held: Dispatch) -> None:
        """Keep a dispatched trip that has not left, unless it has become impossible."""
        trip, free = held.trip, self.free.get(held.trip.vehicle)
        loaded = self._on_the_trucks[trip.depot] & trip.load if held.status == "accepted" else Goods()
        sites = [trip.depot, *(stop.region for stop in trip.stops), trip.end_depot]
        if (
            free is None
            or free.depot != trip.depot
            or (trip.end_depot != trip.depot and not self.settings.reload_anywhere)
            or trip.load_kg > self.situation.vehicles[trip.vehicle].capacity_kg
            or trip.load - loaded - self.stock[trip.depot]
            or any(stop.goods - self.need[stop.region] for stop in trip.stops)
            or not all(self.travel.connects(*leg) for leg in pairwise(sites))
        ):
            return
        # Within its slot, a trip bound to the boundary is late rather than put off for a whole slot.
        earliest = self.situation.slot_start if self.settings.depart_on_slot else self.situation.start
        ready = max(free.ready, trip.depart.timestamp(), earliest)
        drops = [(stop.region, stop.goods) for stop in trip.stops]
        timed, back = self._time(trip.id, trip.vehicle, drops, trip.end_depot, ready)
        if timed.stops[-1].arrive.timestamp() <= self.situation.horizon + 1:
            self._on_the_trucks[trip.depot] = self._on_the_trucks[trip.depot] - loaded
            self.stock[trip.depot] = self.stock[trip.depot] + loaded
            self._add_timed(timed, back)

    def _follow(self, journeys: list[Journey], waiting: list[Dispatch]) -> None:
        """A load that has lost its stop goes only where no dispatched trip is going already."""
        for take in (Journey.keep_own_stops, Journey.keep_other_stops):
            for journey in journeys:
                take(journey, self.need)
        if spare := [journey for journey in journeys if journey.spare]:
            open_need = dict(self.need)
            for stop in (stop for dispatch in waiting for stop in dispatch.trip.stops):
                open_need[stop.region] = open_need[stop.region] - stop.goods
            before = dict(open_need)
            for take in (Journey.resume, Journey.divert):
                for journey in spare:
                    take(journey, open_need)
            for region, left in open_need.items():
                self.need[region] = self.need[region] - (before[region] - left)
        for journey in journeys:
            trip, back, self.followed[journey.held.trip.id], instruction = journey.finish()
            if back is None:
                del self.free[trip.vehicle]  # cut off until a road reopens
            else:
                self.free[trip.vehicle] = Availability(
                    trip.end_depot, back + self.settings.turnaround_seconds
                )
            self.trips += [trip] if trip.stops else []
            self.instructions += [instruction] if instruction else []

    def _time(
        self, trip_id: str, vehicle: str, drops: Drops, end_depot: str, ready: float
    ) -> tuple[Trip, float]:
        """The trip, and its return before that is rounded to the second."""
        speed_kmh = self.situation.vehicles[vehicle].speed_kmh
        depot = site = self.free[vehicle].depot
        depart = clock = self._departure(ready)
        dispatched = trip_id in self.situation.held or round(depart) < self.situation.next_boundary
        stops, with_roads = [], dispatched or self._all_roads
        for region, goods in drops:
            leg = self.travel.leg(site, region, speed_kmh, with_roads)
            arrive = clock + leg.seconds
            stops.append(make_stop(self.situation.scenario, region, goods, arrive, leg))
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

    def _add_timed(self, trip: Trip, back: float) -> None:
        self.trips.append(trip)
        self.free[trip.vehicle] = Availability(trip.end_depot, back + self.settings.turnaround_seconds)
        self.stock[trip.depot] = self.stock[trip.depot] - trip.load
        for stop in trip.stops:
            self.need[stop.region] = self.need[stop.region] - stop.goods


def _outline(vehicle: str, depot: str, drops: Drops, end_depot: str) -> tuple[object, ...]:
    return vehicle, depot, end_depot, *((region, frozenset(goods.items())) for region, goods in drops)
