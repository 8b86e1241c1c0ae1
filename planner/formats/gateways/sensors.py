"""OGC SensorThings observations, and SenML packs (RFC 8428)."""

import re
from collections.abc import Iterator
from typing import Any

from planner.formats.gateways.observation import (
    Faulty,
    Found,
    Message,
    Observation,
    Unused,
    dig,
    end_of,
    flattened,
)

DATASTREAM = re.compile(r"Datastreams\('?([^')]+)'?\)")
SENML_VERSION = 10
RELATIVE_BELOW = 2**28  # a smaller time counts from now
BASES = ("bn", "bt", "bu", "bv", "bver")


def sensorthings(message: Message) -> Found:
    for entry in message.entries:
        if not isinstance(entry, dict):
            yield Faulty("a SensorThings entity should be a JSON object")
        elif "result" not in entry:
            yield Unused("it is no Observation")
        else:
            linked = DATASTREAM.search(f"{message.topic} {entry.get('Datastream@iot.navigationLink')}")
            stream = dig(entry, "Datastream", "@iot.id")
            yield Observation(
                [str(stream)] if stream is not None else [linked[1]] if linked else [],
                flattened(entry["result"], "result"),
                end_of(entry.get("phenomenonTime") or entry.get("resultTime")),
                entry.get("@iot.id"),
            )


def senml(message: Message) -> Found:
    """A base field holds for every later record, so one bad record spoils the pack."""
    try:
        yield from _observe(message)
    except ValueError as error:
        yield Faulty(str(error))


def _observe(message: Message) -> list[Observation]:
    """What a device measured at one time goes together, or each record would take the others' defaults."""
    moments: dict[tuple[float, str], tuple[dict[str, Any], dict[str, str]]] = {}
    for time, device, field, value, unit in _resolve(message):
        values, units = moments.setdefault((time, device), ({}, {}))
        # RFC 8428 keeps "%" as an old name for the ratio. It is no percentage.
        values[field], units[field] = value, "ratio" if unit == "%" else unit
    observations = []
    # The newest comes last, which is all that orders a retained pack with relative times.
    for (time, device), (values, units) in sorted(moments.items()):
        relative = time < RELATIVE_BELOW
        observations.append(
            Observation([device], values, time + message.now * relative, units=units, from_arrival=relative)
        )
    return observations


def _resolve(message: Message) -> Iterator[tuple[float, str, str, Any, str]]:
    base: dict[str, Any] = {"bn": "", "bt": 0, "bv": 0, "bver": SENML_VERSION}
    for record in message.entries:
        if not isinstance(record, dict):
            raise ValueError("a SenML record should be a JSON object")
        if strange := [label for label in record if label.endswith("_")]:
            raise ValueError(f"the SenML field {strange[0]!r:.60} must be understood, and is not")
        base |= {label: record[label] for label in BASES if label in record}
        if _number(base, "bver") > SENML_VERSION:
            raise ValueError(f"SenML version {base['bver']} is newer than {SENML_VERSION}")
        value = (
            _measured(_number(base, "bv"), record) if "v" in record else record.get("vb", record.get("vs"))
        )
        if value is None:
            if not record.keys() & {*BASES, "s", "vd"}:
                raise ValueError("a SenML record needs a value")
            continue
        name, unit = f"{base['bn']}{record.get('n', '')}", str(record.get("u", base.get("bu", "")))
        # Where the base name ends says nothing, so a device is the start of the whole name.
        device = max(
            (d for d in message.devices if _starts(name, d)), key=len, default=str(base["bn"]) or name
        )
        field = name[len(device) :].lstrip(":/._-") or unit
        yield _number(base, "bt") + _number(record, "t"), device, field, value, unit


def _measured(base: float, record: dict[str, Any]) -> float | Faulty:
    """No other record depends on a value, so a failed sensor's costs only its own field."""
    try:
        return base + _number(record, "v")
    except ValueError as error:
        return Faulty(str(error))


def _starts(name: str, device: str) -> bool:
    return name.lower().startswith(device.lower()) and not (
        device[-1:].isalnum() and name[len(device) :][:1].isalnum()
    )


def _number(record: dict[str, Any], label: str) -> float:
    value = record.get(label, 0)
    if isinstance(value, bool) or not isinstance(value, int | float) or abs(value) > 1e300:
        raise ValueError(f"the SenML field {label} should be a number (found {value!r:.60})")
    return value
