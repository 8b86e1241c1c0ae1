"""A schedule for a spreadsheet, and for the printer."""

from pathlib import Path

from planner.formats.output import write_csv, write_page
from planner.model.maps.directions import vehicle_schedules
from planner.model.scenario import Scenario
from planner.model.schedule import Schedule

COLUMNS = ("trip", "vehicle", "state", "depot", "depart", "stop", "region", "name", "kg", "arrive", "km")


def write_stops(path: Path, scenario: Scenario, schedule: Schedule) -> None:
    rows = (
        (
            *(trip.id, trip.vehicle, trip.state, trip.depot, trip.depart.isoformat()),
            *(
                number,
                stop.region,
                scenario.regions[stop.region].name,
                stop.kg,
                stop.arrive.isoformat(),
                stop.km,
            ),
            *(trip.end_depot, trip.return_.isoformat()),
        )
        for trip in schedule.trips
        for number, stop in enumerate(trip.stops, 1)
    )
    write_csv(path, (*COLUMNS, "end_depot", "return"), rows)


def write_driver_sheets(path: Path, scenario: Scenario, schedule: Schedule) -> None:
    """Times are those of this machine's time zone, which each sheet names."""
    own = vehicle_schedules(scenario, schedule, scenario.vehicles)
    write_page(
        path,
        "drivers.html",
        schedule=schedule,
        trips={vehicle: part.trips for vehicle, part in own.items() if part.trips},
        sites={**scenario.depots, **scenario.regions},
    )
