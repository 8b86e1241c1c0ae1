"""The report of an operation."""

from pathlib import Path

from planner.formats.output import write_csv, write_page
from planner.model.base import to_time
from planner.operation.audit import EVENTS, Line, audit_trail
from planner.operation.state import State

REGION_COLUMNS = ("region", "name", "requested_kg", "delivered_kg", "outstanding_kg", "surplus_kg")
DEPOT_COLUMNS = ("depot", "name", "stock_kg")


def write_report(state: State, out: Path) -> None:
    lines = audit_trail(state)
    totals = {event: sum(line.kg for line in lines if line.event == event) for event in EVENTS}
    trail = (Line._fields, [(to_time(time).isoformat(), *rest) for time, *rest in lines])
    views = (state.requested, state.delivered, state.need, state.surplus)
    regions = (
        REGION_COLUMNS,
        [
            (name, region.name or "", *(state.kg(view(name)) for view in views))
            for name, region in state.scenario.regions.items()
        ],
    )
    stocks = ((depot, state.stock_kg(depot.id)) for depot in state.scenario.depots.values())
    depots = (
        DEPOT_COLUMNS,
        [(depot.id, depot.name or "", "no limit" if kg is None else kg) for depot, kg in stocks],
    )
    write_csv(out / "depots.csv", *depots)
    write_csv(out / "trail.csv", *trail)
    write_csv(out / "regions.csv", *regions)
    period = {"opened": to_time(state.opened).isoformat(), "now": to_time(state.now).isoformat()}
    write_page(
        out / "report.html",
        "report.html",
        operation=state.scenario.name,
        totals=totals,
        regions=regions,
        depots=depots,
        trail=trail,
        **period,
    )
    for event, kg in totals.items():
        print(f"{event:<20}{kg:>14,} kg")
    print(f"Wrote report.html, regions.csv, depots.csv and trail.csv to {out}.")
