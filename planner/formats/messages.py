"""MQTT messages as reports."""

from datetime import UTC, datetime
from typing import Any, NamedTuple
from urllib.parse import unquote

from pydantic import ValidationError
from pydantic_core import from_json

from planner.model.base import explain
from planner.model.events import (
    CasualtyReport,
    Command,
    DemandReport,
    RegionReport,
    Report,
    RoadReport,
    StockReport,
    VehicleReport,
)

MAX_BYTES = 1 << 20
MAX_DEPTH = 32
MAX_REPORTS = 10_000
REPORTS: dict[str, type[Report]] = {
    r.kind: r for r in (RoadReport, CasualtyReport, DemandReport, StockReport, RegionReport)
}
LONG_AGO = datetime.fromtimestamp(0, UTC)


class Refusal(NamedTuple):
    id: str | None
    reason: str


class Decoded(NamedTuple):
    source: str
    kind: str
    reports: list[Report]
    refusals: list[Refusal]


def decode(topic: str, payload: bytes, retained: bool = False) -> Decoded:
    """Decode a message on a topic below the operation's root. One bad entry does not cost its batch."""
    model: type[Report] | None
    match topic.split("/"):
        case ["control"]:
            source, model = "control", Command
        case ["vehicle", vehicle, "status"]:
            source, model = unquote(vehicle), VehicleReport
        case ["report", source, kind]:
            model = REPORTS.get(kind)
        case _:
            source, model = "unknown", None
    decoded = Decoded(source, model.kind if model else "unknown", [], [])
    try:
        if model is None:
            raise ValueError(f"the kind of report should be one of {', '.join(REPORTS)}")
        if retained and model is Command:
            raise ValueError("a retained command would run again at every connection; send it unretained")
        entries = _entries(payload)
    except ValueError as error:
        decoded.refusals.append(Refusal(None, str(error)))
        return decoded
    for entry in entries:
        report = _validate(model, entry)
        if isinstance(report, Refusal):
            decoded.refusals.append(report)
        elif retained and report.time is None:
            # The broker hands it over at every connection, so its arrival says nothing of its age.
            decoded.reports.append(report.model_copy(update={"time": LONG_AGO}))
        else:
            decoded.reports.append(report)
    return decoded


def _entries(payload: bytes) -> list[Any]:
    if len(payload) > MAX_BYTES:
        raise ValueError("the message is over the limit of 1 MiB")
    too_deep = ValueError(f"the message is nested deeper than the limit of {MAX_DEPTH}")
    try:
        document = from_json(payload.removeprefix(b"\xef\xbb\xbf"))
    except ValueError as error:
        raise (
            too_deep if "recursion" in str(error) else ValueError(f"the message is not JSON: {error}")
        ) from None
    entries = document if isinstance(document, list) else [document]
    if len(entries) > MAX_REPORTS:
        raise ValueError(f"the message is over the limit of {MAX_REPORTS:,} reports")
    if _depth(document) > MAX_DEPTH:
        raise too_deep
    return entries


def _depth(document: Any) -> int:
    depth, layer = 0, [document]
    while containers := [value for value in layer if isinstance(value, dict | list)]:
        depth += 1
        layer = [
            child for value in containers for child in (value.values() if isinstance(value, dict) else value)
        ]
    return depth


def _validate(model: type[Report], entry: Any) -> Report | Refusal:
    if not isinstance(entry, dict):
        return Refusal(None, "a report should be a JSON object")
    try:
        return model.model_validate(entry)
    except ValidationError as error:
        given_id = entry.get("id")
        reason = "; ".join(f"{field} {cause}".strip() for field, cause in explain(error))
        return Refusal(str(given_id)[:200] if isinstance(given_id, str | int | float) else None, reason)
