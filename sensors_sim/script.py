"""What a scenario's folder may say about the future: more demand, and a changing fleet."""

from pathlib import Path
from typing import NamedTuple

from pydantic import Field, create_model

from planner.formats.findings import Findings
from planner.formats.tables import read_table
from planner.model.base import Id, Kg, Model
from planner.model.scenario import MAX_VEHICLES, Scenario

MAX_SLOTS = 720


class Request(Model):
    region: Id
    slot: int = Field(ge=0)
    kg: Kg


class FleetGroup(Model):
    depot: Id
    type: Id


class Script(NamedTuple):
    requests: list[Request]
    fleet: dict[int, dict[tuple[str, str], int]]  # by slot: vehicles on hand for each (depot, type)
    breakdown_chance: float = 0  # on each trip


def read_script(folder: Path, scenario: Scenario) -> Script:
    findings = Findings()
    demand, fleet = folder / "demand_by_slot.csv", folder / "fleet_by_slot.csv"
    script = Script(
        _read_requests(demand, scenario, findings) if demand.exists() else [],
        _read_fleet(fleet, scenario, findings) if fleet.exists() else {},
    )
    findings.raise_errors()
    return script


def _read_requests(path: Path, scenario: Scenario, findings: Findings) -> list[Request]:
    rows = read_table(path, Request, findings).rows
    for row, request in rows:
        if request.region not in scenario.regions:
            findings.error(path.name, f"{request.region!r} is not in regions.csv", row, "region")
    return sorted((request for _, request in rows if request.kg), key=lambda request: request.slot)


def _read_fleet(path: Path, scenario: Scenario, findings: Findings) -> dict[int, dict[tuple[str, str], int]]:
    count = (int | None, Field(default=None, ge=0, le=MAX_VEHICLES))
    model = create_model(
        "FleetRow", __base__=FleetGroup, **{f"slot_{slot}": count for slot in range(MAX_SLOTS)}
    )  # type: ignore[call-overload]
    types = {vehicle.type for vehicle in scenario.vehicles.values()}
    fleet: dict[int, dict[tuple[str, str], int]] = {}
    for row, group in read_table(path, model, findings).rows:
        if group.depot not in scenario.depots:
            findings.error(path.name, f"{group.depot!r} is not in depots.csv", row, "depot")
        if group.type not in types:
            findings.error(path.name, f"{group.type!r} is no type in vehicles.csv", row, "type")
        for column, vehicles in group.model_dump(exclude={"depot", "type"}, exclude_none=True).items():
            fleet.setdefault(int(column.removeprefix("slot_")), {})[group.depot, group.type] = vehicles
    return dict(sorted(fleet.items()))
