"""Where a vehicle under way has got to, and its quickest way on from there."""

from typing import NamedTuple

import numpy as np

from planner.model.events import SetOut
from planner.model.maps.directions import driven_forwards
from planner.model.maps.locator import locator_of
from planner.model.maps.road_map import OnRoad, RoadMap
from planner.operation.dispatch import Dispatch
from planner.planning.shift import Shift
from planner.planning.situation import Situation
from planner.roads.network import RoadTravel
from planner.roads.travel import Leg, Travel

NO_LEG = Leg(0, 0, [])


class Exit(NamedTuple):
    """A place that the vehicle can be at, by the rest of the road that it is on."""

    place: str
    time: float
    set_out: SetOut
    via: Leg = NO_LEG


class Way(NamedTuple):
    arrive: float
    leg: Leg
    set_out: SetOut


class Whereabouts:
    def __init__(self, held: Dispatch, situation: Situation, travel: Travel) -> None:
        assert held.set_out
        self._situation, self._travel, self._set_out = situation, travel, held.set_out
        self._speed_kmh = situation.vehicles[held.trip.vehicle].speed_kmh
        self._shift = Shift(situation, held.trip.vehicle)
        stop = next(iter(held.stops_ahead), None)
        self._target, self._path = (
            (stop.region, stop.roads) if stop else (held.trip.end_depot, held.trip.return_roads)
        )
        self._as_it_left = False
        if seen := self._by_position(held):
            self.exits = [seen]
        elif not stop and not held.way_home:
            self.exits = [_stay(held.set_out.place, max(held.set_out.time, situation.start), held.set_out)]
        else:
            self.exits = self._by_the_times()
            self._as_it_left = not held.set_out.rerouted and situation.closed.keys().isdisjoint(self._path)

    def way_to(self, target: str) -> Way | None:
        """A leg that nothing has disturbed is still given from its start."""
        start = self._set_out
        exits = (
            [Exit(start.place, start.time, start)]
            if self._as_it_left and target == self._target
            else self.exits
        )
        ways = (
            Way(
                max(self._situation.start, self._shift.after(time, leg.seconds)),
                Leg(leg.seconds, via.km + leg.km, list(dict.fromkeys(via.roads + leg.roads))),
                set_out,
            )
            for place, time, set_out, via in exits
            if (leg := self._travel.leg_from(place, target, self._speed_kmh))
        )
        return min(ways, key=lambda way: way.arrive, default=None)

    def _by_position(self, held: Dispatch) -> Exit | None:
        """One that was reported on this leg, and that no plan has allowed for yet."""
        situation, roads = self._situation, self._situation.scenario.roads
        point, seen_at = situation.positions.get(held.trip.vehicle, (None, 0))
        left_at = max(
            [held.departed_at or 0, *(self._shift.leaves(r, done.time) for r, done in held.unloaded.items())]
        )
        if not (roads and point) or seen_at < left_at or (*point, seen_at) == self._set_out.position:
            return None
        nearest = locator_of(roads).nearest(point)
        if nearest is None or nearest.km > situation.scenario.settings.readings.road_within_km:
            return None
        spot = nearest.spot
        place = _next_junction(roads, spot, situation) if isinstance(spot, OnRoad) else spot
        return Exit(place, seen_at, SetOut(place, seen_at, True, (*point, seen_at)))

    def _by_the_times(self) -> list[Exit]:
        """It may drive on to the end of its road, or turn round."""
        start, now = self._set_out, self._situation.start
        places, legs, two_way = self._stretches()
        if now <= start.time or not legs:
            return [Exit(start.place, start.time, start)]
        entered = start.time
        for behind, ahead, leg, may_turn in zip(places, places[1:], legs, two_way, strict=False):
            closed_at = min((self._situation.closed.get(road, np.inf) for road in leg.roads), default=np.inf)
            left = self._shift.after(entered, leg.seconds)
            # It has not got past a road that closed before it was through.
            if closed_at < left or (closed_at < np.inf and now < left):
                return [_stay(behind, now, start)]
            if now < left:
                onward = Exit(ahead, left, SetOut(behind, entered, True, start.position), leg)
                driven = self._shift.worked(entered, now)
                turned = SetOut(ahead, now + driven - leg.seconds, True, start.position)
                back = Exit(behind, self._shift.after(now, driven), turned, leg)
                return [onward, back] if may_turn else [onward]
            entered = left
        return [_stay(self._target, now, start)]

    def _stretches(self) -> tuple[list[str], list[Leg], list[bool]]:
        """The places along its present leg, the way from each to the next, and whether that is two-way."""
        scenario, travel, origin = self._situation.scenario, self._travel, self._set_out.place
        roads = scenario.roads
        if roads is None:
            leg = travel.leg_from(origin, self._target, self._speed_kmh)
            return ([origin, self._target], [leg], [True]) if leg else ([], [], [])
        if not self._path:
            return [], [], []
        assert isinstance(travel, RoadTravel)
        numbers = np.array([roads.number[name] for name in self._path])
        table, first, last = (
            roads.table[numbers],
            scenario.spots.get(origin, origin),
            scenario.spots[self._target],
        )
        forwards = driven_forwards(roads, numbers, first, last)
        places = [roads.places[place] for place in np.where(forwards, table["origin"], table["target"])]
        if first != places[0] and not (isinstance(first, OnRoad) and first.road == self._path[0]):
            return [], [], []  # it has unloaded somewhere else than these roads begin
        begins, ends = 1.0 - forwards, 1.0 * forwards
        begins[0] = first.along if isinstance(first, OnRoad) else begins[0]
        ends[-1] = last.along if isinstance(last, OnRoad) else ends[-1]
        shares = np.abs(ends - begins)
        seconds, km = travel.road_seconds(numbers, self._speed_kmh) * shares, table["length_km"] * shares
        legs = [Leg(seconds.item(n), km.item(n), [name]) for n, name in enumerate(self._path)]
        return [origin, *places[1:], self._target], legs, (~table["oneway"]).tolist()


def _stay(place: str, time: float, before: SetOut) -> Exit:
    return Exit(place, time, SetOut(place, time, True, before.position))


def _next_junction(roads: RoadMap, spot: OnRoad, situation: Situation) -> str:
    """The end that a one-way road leads to. On any other road, the nearer end."""
    road = roads[spot.road]
    onward = spot.along > 0.5 or (road.oneway and road.id not in situation.closed)
    return road.target if onward else road.origin
