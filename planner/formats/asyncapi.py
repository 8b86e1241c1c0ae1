"""The MQTT interface as AsyncAPI 3 and JSON Schema: python -m planner.formats.asyncapi docs/api"""

import json
import sys
from pathlib import Path
from typing import Any

from planner.formats.messages import MAX_REPORTS, REPORTS
from planner.formats.output import write_file
from planner.model.base import Model
from planner.model.events import Command, Report, VehicleReport
from planner.model.schedule import Receipt, Schedule, Status, VehicleSchedule

CHANNELS: dict[str, tuple[str, type[Model]]] = {
    **{kind: (f"report/{{source}}/{kind}", model) for kind, model in REPORTS.items()},
    "vehicle-status": ("vehicle/{vehicle}/status", VehicleReport),
    "control": ("control", Command),
    "schedule": ("schedule", Schedule),
    "vehicle-schedule": ("vehicle/{vehicle}/schedule", VehicleSchedule),
    "receipt": ("receipt/{source}", Receipt),
    "status": ("status", Status),
}
PARAMETERS = {
    "operation": "The scenario's name.",
    "source": "The sender's name. A vehicle's receipts come under its id.",
    "vehicle": "The vehicle's id, with spaces and / + # % * > percent-encoded.",
}


def documents() -> dict[str, Any]:
    """By file name."""
    schemas = {f"schemas/{name}.json": _schema(model) for name, (_, model) in CHANNELS.items()}
    asyncapi = {
        "asyncapi": "3.0.0",
        "info": {"title": "relief-planner", "version": "1", "description": "Actions are the planner's."},
        "defaultContentType": "application/json",
        "servers": {"embedded": {"host": "127.0.0.1:1883", "protocol": "mqtt", "protocolVersion": "3.1.1"}},
        "channels": {
            name: _channel(name, f"relief/v1/{{operation}}/{topic}") for name, (topic, _) in CHANNELS.items()
        },
        "operations": {name: _operation(name, model) for name, (_, model) in CHANNELS.items()},
    }
    return {"asyncapi.json": asyncapi, **schemas}


def _channel(name: str, address: str) -> dict[str, Any]:
    return {
        "address": address,
        "parameters": {
            key: {"description": text} for key, text in PARAMETERS.items() if f"{{{key}}}" in address
        },
        "messages": {name: {"payload": {"$ref": f"./schemas/{name}.json"}}},
    }


def _operation(name: str, model: type[Model]) -> dict[str, Any]:
    inbound = issubclass(model, Report)
    return {
        "action": "receive" if inbound else "send",
        "channel": {"$ref": f"#/channels/{name}"},
        "bindings": {"mqtt": {"qos": 1, "retain": not inbound and model is not Receipt}},
    }


def _schema(model: type[Model]) -> dict[str, Any]:
    """In draft 7, on which AsyncAPI's own schemas build."""
    schema = model.model_json_schema(ref_template="#/definitions/{model}")
    definitions = schema.pop("$defs", {})
    if issubclass(model, Report):
        one = {"$ref": f"#/definitions/{model.__name__}"}
        definitions[model.__name__] = schema
        schema = {"anyOf": [one, {"type": "array", "items": one, "maxItems": MAX_REPORTS}]}
    return {"$schema": "http://json-schema.org/draft-07/schema#", **schema, "definitions": definitions}


if __name__ == "__main__":
    for file, document in documents().items():
        write_file(Path(sys.argv[1], file), json.dumps(document, indent=1) + "\n")
