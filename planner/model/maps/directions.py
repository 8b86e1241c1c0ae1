"""A leg as a driver needs it: a line to draw, and the names of its roads."""

from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from planner.model.maps.geometry import great_circle_km
from planner.model.maps.road_map import OnRoad, RoadMap, Spot
from planner.model.scenario import Scenario
from planner.model.schedule import GuidedStop, GuidedTrip, Head, Schedule, Trip, VehicleSchedule

Line = list[tuple[float, float]]  # (lon, lat), as in GeoJSON


def vehicle_schedules(
    scenario: Scenario, schedule: Schedule, fleet: Iterable[str]
) -> dict[str, VehicleSchedule]:
    """Each vehicle's own part, which is empty if it has no trips."""
    trips: dict[str, list[GuidedTrip]] = {vehicle: [] for vehicle in fleet}
    for trip in schedule.trips:
        trips[trip.vehicle].append(guided(scenario, trip))
    head = {name: getattr(schedule, name) for name in Head.model_fields}
    told = {instruction.vehicle: [instruction] for instruction in schedule.instructions}
    return {
        vehicle: VehicleSchedule(**head, trips=own, instructions=told.get(vehicle, []))
        for vehicle, own in trips.items()
    }


def guided(scenario: Scenario, trip: Trip) -> GuidedTrip:
    site, stops = trip.depot, []
    for stop in trip.stops:
        line, names = directions(scenario, site, stop.region, stop.roads)
        stops.append(GuidedStop(**dict(stop), line=line, road_names=names))
        site = stop.region
    line, names = directions(scenario, site, trip.end_depot, trip.return_roads)
    return GuidedTrip(**dict(trip) | {"stops": stops}, return_line=line, return_road_names=names)


def directions(
    scenario: Scenario, origin: str, target: str, road_ids: Sequence[str]
) -> tuple[Line, list[str]]:
    """The line is empty where some of it is not known."""
    roads = scenario.roads
    if roads is None:
        ends = [scenario.positions.get(site) for site in (origin, target)]
        return ([(end[1], end[0]) for end in ends if end] if all(ends) else []), []
    if not road_ids or not all(map(roads.number.__contains__, road_ids)):  # an earlier release's, perhaps
        return [], []
    numbers = np.array([roads.number[name] for name in road_ids])
    names = road_ids if roads.names is None else [roads.names[number] for number in numbers.tolist()]
    points = line_along(roads, numbers, scenario.spots[origin], scenario.spots[target])
    line = [] if np.isnan(points).any() else list(zip(*points[:, ::-1].round(6).T.tolist(), strict=True))
    return line, [name for name, _ in groupby(filter(None, names))]


def driven_forwards(
    roads: RoadMap, numbers: NDArray[np.int64], origin: Spot, target: Spot
) -> NDArray[np.bool_]:
    """Whether each road of a path is driven from its origin to its target. Worked out from the path's end."""
    table = roads.table[numbers]
    # A road's two ends, XORed with one of them, give the other.
    flips = np.bitwise_xor.accumulate((table["origin"] ^ table["target"])[::-1])[::-1]
    if not isinstance(target, OnRoad):
        return np.asarray(roads.place_number[target] ^ flips == table["origin"])
    if len(numbers) == 1 and isinstance(origin, OnRoad):
        return np.array([origin.along <= target.along])

    def misfit(entries: NDArray[np.int64]) -> tuple[bool, float]:
        """Where roads run side by side, both ways may fit. Then the shorter was meant."""
        forwards = entries == table["origin"]
        fits = (forwards | ((entries == table["target"]) & ~table["oneway"])).all()
        km = table["length_km"][-1] * abs(target.along - (not forwards[-1]))
        if isinstance(origin, OnRoad):
            return not fits, km + table["length_km"][0] * abs(origin.along - forwards[0])
        return not fits or entries[0] != roads.place_number.get(origin), km

    entries = min((table[end][-1] ^ flips for end in ("target", "origin")), key=misfit)
    return np.asarray(entries == table["origin"])


def line_along(roads: RoadMap, numbers: NDArray[np.int64], origin: Spot, target: Spot) -> NDArray[np.float64]:
    forwards = driven_forwards(roads, numbers, origin, target)

    def along(spot: Spot, index: int, otherwise: bool) -> float:
        return (
            spot.along
            if isinstance(spot, OnRoad) and spot.road == roads.ids[numbers[index]]
            else float(otherwise)
        )

    start, end = along(origin, 0, not forwards[0]), along(target, -1, forwards[-1])
    if len(numbers) == 1:
        return _part(roads.line(numbers[0]), start, end)
    first, counts = (
        roads.first_point[numbers[1:-1]],
        np.diff(roads.first_point[[numbers[1:-1], numbers[1:-1] + 1]], axis=0)[0] - 1,
    )
    step = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts) + 1
    middle = np.where(
        np.repeat(forwards[1:-1], counts),
        np.repeat(first, counts) + step,
        np.repeat(first + counts, counts) - step,
    )
    head = _part(roads.line(numbers[0]), start, float(forwards[0]))
    tail = _part(roads.line(numbers[-1]), float(not forwards[-1]), end)
    return np.concatenate([head, roads.points[middle], tail[1:]])


def _part(line: NDArray[np.float64], start: float, end: float) -> NDArray[np.float64]:
    if start > end:
        return _part(line, end, start)[::-1]
    if (start, end) == (0, 1):
        return line
    km = np.concatenate([[0], great_circle_km(line[:-1], line[1:]).cumsum()])
    low, high = start * km[-1], end * km[-1]
    marks = np.concatenate([[low], km[(km > low) & (km < high)], [high]])
    return np.stack([np.interp(marks, km, line[:, 0]), np.interp(marks, km, line[:, 1])], axis=1)
