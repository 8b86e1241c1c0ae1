"""Scenarios and schedules for people at a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime

from rich import box
from rich.console import Console
from rich.live import Live
from rich.table import Column, Table

from planner.model.scenario import Scenario
from planner.model.schedule import Schedule
from planner.model.topics import level
from planner.planning.planner import Planner, opening_situation
from planner.planning.shortfall import depots_in_reach
from planner.search.options import Progress


def describe_scenario(scenario: Scenario) -> Iterator[str]:
    regions, fleet, prices = scenario.regions.values(), scenario.vehicles.values(), scenario.prices
    demand_kg = sum(region.demand_kg for region in regions)
    stocks = [depot.stock_kg for depot in scenario.depots.values() if depot.stock_kg is not None]
    limited = len(stocks) == len(scenario.depots)
    yield f"Operation: {scenario.name}"
    yield f"Regions: {len(regions):,}, in need of {demand_kg:,} kg"
    yield f"Depots: {len(scenario.depots):,}, with " + (
        f"{sum(stocks):,} kg in stock" if limited else "stock enough for any demand"
    )
    yield f"Vehicles: {len(fleet):,}, which hold {sum(vehicle.capacity_kg for vehicle in fleet):,} kg"
    if scenario.roads is not None:
        roads, sites = scenario.roads, set(scenario.sites)
        junctions = [place for place in roads.places if place not in sites]
        named = f" ({', '.join(junctions)})" if 0 < len(junctions) <= 10 else ""
        yield f"Roads: {len(roads):,}, {roads.table['length_km'].sum():,.1f} km in all"
        yield f"Junctions: {len(junctions):,}{named}"
    yield "Prices: " + ", ".join(f"{name} {price:,.2f}" for name, price in prices._asdict().items())
    if limited and sum(stocks) < demand_kg:
        yield f"Warning: stock is {demand_kg - sum(stocks):,} kg short of demand"
    for name in (scenario.name, *scenario.vehicles):
        if level(name) != name:
            yield f"In MQTT topics, {name!r} is written {level(name)}"
    travel, _ = Planner(scenario).travel(opening_situation(scenario, 0))
    for region in scenario.regions:
        if not depots_in_reach(scenario, travel, region):
            yield f"Warning: region {region!r} is unreachable: no vehicle can get there and back"
    yield "The scenario can be planned."


@contextmanager
def search_progress() -> Iterator[Callable[[Progress], None] | None]:
    """A line on standard error that follows the search, if someone is watching."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield None
        return
    live = Live(console=console, transient=True)

    def show(progress: Progress) -> None:
        live.update(f"Searching: generation {progress.generation:,}, best score {progress.score:,.0f}")
        live.start()

    try:
        yield show
    finally:
        live.stop()


def print_schedule(schedule: Schedule) -> None:
    def after_start(time: datetime) -> str:
        hours, minutes = divmod(round((time - schedule.start).total_seconds() / 60), 60)
        return f"{hours}:{minutes:02}"

    # Names are the user's text, so nothing in them may be read as markup.
    console = Console(markup=False, emoji=False, highlight=False)
    headings = ("Trip", "Vehicle", "From", "Leaves", "Stops", "Back")
    table = Table(*(Column(heading, overflow="fold") for heading in headings), box=box.SIMPLE_HEAD)
    for trip in schedule.trips:
        stops = "\n".join(f"{after_start(stop.arrive)} {stop.region}, {stop.kg:,} kg" for stop in trip.stops)
        back = after_start(trip.return_) + (f" at {trip.end_depot}" if trip.end_depot != trip.depot else "")
        table.add_row(trip.id, trip.vehicle, trip.depot, after_start(trip.depart), stops, back)
    console.print(table)
    print(f"Times are hours and minutes from {schedule.start.isoformat()}.")
    for region in schedule.regions:
        if region.unmet_kg:
            print(f"{region.id} is left {region.unmet_kg:,} kg short: {region.reason}")
    totals = schedule.totals
    carried_kg = sum(trip.load_kg for trip in schedule.trips)
    print(f"{len(schedule.trips):,} trips carry {carried_kg:,} kg; {totals.unmet_kg:,} kg are unmet.")
    print(
        f"Score {totals.score:,.0f}: cost {totals.cost:,.0f} for {totals.vehicle_hours:,.1f} vehicle hours, "
        f"and {totals.waiting:,.1f} weighted tonne-hours of waiting."
    )
