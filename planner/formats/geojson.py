"""A schedule for a map: the sites as points, and each leg as a line."""

from collections.abc import Iterator
from typing import Any

from planner.formats.wording import share, shortfalls
from planner.model.maps.directions import guided
from planner.model.scenario import Scenario
from planner.model.schedule import Schedule

Feature = dict[str, Any]


def as_geojson(scenario: Scenario, schedule: Schedule) -> dict[str, Any]:
    """What has no position is left out."""
    return {
        "type": "FeatureCollection",
        "features": [*_sites(scenario, schedule), *_legs(scenario, schedule)],
    } | ({"warnings": schedule.warnings} if schedule.warnings else {})


def _feature(shape: str, coordinates: Any, **properties: Any) -> Feature:
    return {
        "type": "Feature",
        "geometry": {"type": shape, "coordinates": coordinates},
        "properties": properties,
    }


def _sites(scenario: Scenario, schedule: Schedule) -> Iterator[Feature]:
    for depot in scenario.depots.values():
        if depot.lat is not None:
            yield _feature("Point", [depot.lon, depot.lat], kind="depot", id=depot.id, name=depot.name)
    for summary in schedule.regions:
        region = scenario.regions[summary.id]
        if region.lat is not None:
            about = summary.model_dump() | {
                "share": share(summary.requested_kg, summary.unmet_kg),
                "shortfall": " ".join(shortfalls(scenario, summary)) or None,
            }
            yield _feature("Point", [region.lon, region.lat], kind="region", name=region.name, **about)


def _legs(scenario: Scenario, schedule: Schedule) -> Iterator[Feature]:
    for trip in (guided(scenario, trip) for trip in schedule.trips):
        legs = [
            (stop.line, stop.region, stop.kg, stop.items, stop.arrive, stop.road_names) for stop in trip.stops
        ]
        for line, to, kg, items, arrive, names in [
            *legs,
            (trip.return_line, trip.end_depot, 0, {}, trip.return_, trip.return_road_names),
        ]:
            if line:
                about = {"trip": trip.id, "vehicle": trip.vehicle, "state": trip.state, "to": to, "kg": kg}
                about |= {"items": items} if scenario.by_item else {}
                yield _feature(
                    "LineString", line, kind="leg", **about, arrive=arrive.isoformat(), road_names=names
                )
