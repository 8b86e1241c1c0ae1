"""The rest of a trip that has left, from where its vehicle is."""

from typing import NamedTuple

import numpy as np

from planner.model.base import HOUR, to_time
from planner.model.maps.directions import driven_forwards
from planner.model.maps.locator import locator_of
from planner.model.maps.road_map import OnRoad, RoadMap
from planner.model.schedule import Stop, Trip
from planner.operation.state import Dispatch
from planner.planning.situation import Situation
from planner.roads.travel import Leg, Travel


class Fix(NamedTuple):
    """A place, and when the vehicle leaves it."""

    place: str
    time: float
    is_site: bool = True


def follow(held: Dispatch, situation: Situation, travel: Travel) -> tuple[Trip, float | None]:
    """The trip without the stops that it cannot reach, and its return. That is None with no way home."""
    trip, now, service = held.trip, situation.start, situation.scenario.settings.service_seconds
    speed_kmh = situation.vehicles[trip.vehicle].speed_kmh
    done = (
        stop.model_copy(update={"done": True, "arrive": to_time(held.unloaded[stop.region].time)})
        for stop in trip.stops
        if stop.region in held.unloaded
    )
    stops = sorted(done, key=lambda stop: stop.arrive)
    assert held.departed_at is not None
    left = (
        Fix(stops[-1].region, stops[-1].arrive.timestamp() + service)
        if stops
        else Fix(trip.depot, held.departed_at)
    )
    fix = _locate(held, left, situation)

    def way_to(target: str) -> Leg | None:
        if not fix.is_site:
            return travel.leg_from(fix.place, target, speed_kmh)
        return travel.leg(fix.place, target, speed_kmh) if travel.connects(fix.place, target) else None

    for stop in held.stops_ahead:
        if leg := way_to(stop.region):
            arrive = max(now, fix.time + leg.seconds)
            stops.append(
                Stop(
                    region=stop.region,
                    kg=stop.kg,
                    arrive=to_time(arrive),
                    km=round(leg.km, 3),
                    roads=leg.roads,
                )
            )
            fix = Fix(stop.region, arrive + service)
    home = way_to(trip.end_depot)
    # Where a vehicle that was called back has got to is not known, so its old return stands.
    back = max(now, fix.time + home.seconds if home and stops else max(fix.time, trip.return_.timestamp()))
    changes = {
        "state": "dispatched",
        "depart": to_time(held.departed_at),
        "return_": to_time(back),
        "stops": stops,
    }
    return trip.model_copy(
        update=changes | {"return_roads": home.roads if home else []}
    ), back if home else None


def _locate(held: Dispatch, left: Fix, situation: Situation) -> Fix:
    """By a position reported on this leg. Or else by the published times, if the leg must be planned anew."""
    trip, roads = held.trip, situation.scenario.roads
    if roads is None:
        return left
    point, seen_at = situation.positions.get(trip.vehicle, (None, 0))
    if point and seen_at >= left.time and (nearest := locator_of(roads).nearest(point)):
        spot = nearest.spot
        if nearest.km <= situation.scenario.settings.readings.road_within_km:
            return Fix(
                _next_junction(roads, spot, situation) if isinstance(spot, OnRoad) else spot,
                seen_at,
                is_site=False,
            )
    stop = next(iter(held.stops_ahead), None)
    target, path, arrive = (
        (stop.region, stop.roads, stop.arrive) if stop else (trip.end_depot, trip.return_roads, trip.return_)
    )
    if not path:
        return left
    spots, numbers = situation.scenario.spots, np.array([roads.number[name] for name in path])
    table = roads.table[numbers]
    entries = np.where(
        driven_forwards(roads, numbers, spots[left.place], spots[target]), table["origin"], table["target"]
    )
    from_the_site = _begins_at(roads, path[0], int(entries[0]), spots[left.place])
    if from_the_site and situation.closed.keys().isdisjoint(path):
        return left

    # A leg that was planned anew before began where the vehicle then was.
    speed_kmh = situation.vehicles[trip.vehicle].speed_kmh
    hours = table["length_km"] / np.minimum(speed_kmh, table["speed_kmh"])
    ahead = np.cumsum(hours[::-1])[::-1]
    began = (
        left.time
        if from_the_site
        else max(left.time, min(situation.last_start, arrive.timestamp() - HOUR * ahead[0]))
    )
    entered_at = began + (1 - ahead / max(ahead[0], 1e-9)) * max(0, arrive.timestamp() - began)
    on = max(0, int(np.searchsorted(entered_at, situation.start, side="right")) - 1)
    # It has not got past a road that closed before it could have entered it.
    on = next((n for n in range(on) if situation.closed.get(path[n], np.inf) <= entered_at[n]), on)
    if on == 0 and from_the_site:
        return left._replace(
            time=max(left.time, min(situation.start, situation.closed.get(path[0], left.time)))
        )
    halted = path[on] in situation.closed
    return Fix(roads.places[entries[on]], situation.start if halted else float(entered_at[on]), is_site=False)


def _begins_at(roads: RoadMap, first_road: str, entry: int, spot: OnRoad | str) -> bool:
    return spot.road == first_road if isinstance(spot, OnRoad) else roads.places[entry] == spot


def _next_junction(roads: RoadMap, spot: OnRoad, situation: Situation) -> str:
    """The end that a one-way road leads to. On any other road, the nearer end."""
    road = roads[spot.road]
    onward = spot.along > 0.5 or (road.oneway and road.id not in situation.closed)
    return road.target if onward else road.origin
