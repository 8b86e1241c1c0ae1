"""Every kilogram that was asked for, sent and delivered."""

from collections.abc import Iterator
from typing import NamedTuple

from planner.operation.state import Dispatch, State

EVENTS = (
    "requested",
    "cancelled",
    "received",
    "sent",
    "delivered",
    "presumed delivered",
    "brought back",
    "stranded",
    "on the road",
)


class Line(NamedTuple):
    time: float
    event: str
    kg: int
    site: str
    trip: str = ""
    source: str = ""  # who reported it, or the vehicle
    id: str = ""


def audit_trail(state: State) -> list[Line]:
    """What was sent equals what was delivered, brought back, stranded or is on the road."""
    added = {region.id for region in state.added_regions}
    lines = [
        Line(state.opened, "requested", region.demand_kg, region.id, source="scenario")
        for region in state.scenario.regions.values()
        if region.id not in added and region.demand_kg
    ]
    for key, amount in state.counted.items():
        kind, source, report_id = key.split("\n")
        event = {"stock": "received", "delivery": "delivered"}.get(
            kind, "cancelled" if amount.kg < 0 else "requested"
        )
        if amount.kg:
            lines.append(
                Line(
                    amount.time,
                    event,
                    abs(amount.kg),
                    amount.site,
                    amount.trip,
                    source,
                    report_id * ("\t" not in report_id),
                )
            )
    for dispatch in (*state.ended_trips.values(), *state.open_trips.values()):
        lines += [
            Line(time, event, kg, site, dispatch.trip.id, dispatch.trip.vehicle)
            for time, event, kg, site in _moves(dispatch, state.now)
            if kg
        ]
    return sorted(lines, key=lambda line: (line.time, EVENTS.index(line.event)))


def _moves(dispatch: Dispatch, now: float) -> Iterator[tuple[float, str, int, str]]:
    if dispatch.departed_at is None:
        return
    yield dispatch.departed_at, "sent", dispatch.loaded_kg, dispatch.trip.depot
    for region, unloading in dispatch.unloaded.items():
        if unloading.presumed:
            yield unloading.time, "presumed delivered", unloading.kg, region
    if dispatch.returned_at is not None:
        yield dispatch.returned_at, "brought back", dispatch.left_kg, dispatch.trip.end_depot
    else:
        yield now, "stranded" if dispatch.status == "withdrawn" else "on the road", dispatch.left_kg, ""
