"""The report of an operation."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from planner.formats.output import write_csv, write_page
from planner.model.base import to_time
from planner.model.goods import UNLIMITED
from planner.operation.audit import EVENTS, Line, audit_trail
from planner.operation.state import State

Row = Sequence[object]

# trail.csv follows goods from request to delivery, by weight. ledger.csv adds these, and each line's item.
LEDGER_ONLY = ("first stock", "count difference", "surplus", "unexplained")
TRAIL_COLUMNS = Line._fields.index("item")


def write_report(state: State, out: Path) -> None:
    lines = audit_trail(state)
    totals = {e: sum(line.kg for line in lines if line.event == e) for e in EVENTS if e not in LEDGER_ONLY}
    ledger = [(to_time(time).isoformat(), *rest) for time, *rest in lines]
    tables: dict[str, tuple[Sequence[str], list[Row]]] = {
        "regions": (("region", "name", "requested_kg", "delivered_kg", "outstanding_kg"), [*_regions(state)]),
        "needs": (("region", "item", "requested", "delivered", "outstanding", "surplus"), [*_needs(state)]),
        "stock": (("depot", "item", "quantity"), [*_stock(state)]),
        "trail": (
            Line._fields[:TRAIL_COLUMNS],
            [r[:TRAIL_COLUMNS] for r in ledger if r[1] not in LEDGER_ONLY],
        ),
        "ledger": (Line._fields, [*ledger]),
    }
    for name, table in tables.items():
        write_csv(out / f"{name}.csv", *table)
    period = {"opened": to_time(state.opened).isoformat(), "now": to_time(state.now).isoformat()}
    write_page(
        out / "report.html", "report.html", operation=state.scenario.name, totals=totals, **tables, **period
    )
    for event, kg in totals.items():
        print(f"{event:<20}{kg:>14,} kg")
    print(f"Wrote report.html, {', '.join(f'{name}.csv' for name in tables)} to {out}.")


def _regions(state: State) -> Iterator[Row]:
    for name, region in state.scenario.regions.items():
        kg = (state.kg(view(name)) for view in (state.requested, state.delivered, state.need))
        yield name, region.name or "", *kg


def _needs(state: State) -> Iterator[Row]:
    for name in state.regions:
        views = [view(name) for view in (state.requested, state.delivered, state.need, state.surplus)]
        yield from ((name, item, *(goods[item] for goods in views)) for item in views[0] | views[1])


def _stock(state: State) -> Iterator[Row]:
    for depot in state.scenario.depots:
        for item, quantity in state.stock(depot).items():
            yield depot, item, "no limit" if quantity == UNLIMITED else quantity
