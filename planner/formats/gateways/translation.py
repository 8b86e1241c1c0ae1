"""A gateway's observations as our own reports."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from planner.formats.gateways.fiware import fiware
from planner.formats.gateways.lorawan import chirpstack, things_stack
from planner.formats.gateways.observation import Faulty, Found, Message, Observation, Unused
from planner.formats.gateways.owntracks import owntracks
from planner.formats.gateways.sensors import senml, sensorthings
from planner.formats.messages import LONG_AGO, Refusal, parse, validate
from planner.formats.units import size_of
from planner.model.events import Report, RoadReport, VehicleReport
from planner.model.mappings import FieldMapping, FieldMappings, Gateway
from planner.model.spelling import did_you_mean

FORMATS: dict[str, Callable[[Message], Found]] = {
    "fiware": fiware,
    "tts": things_stack,
    "chirpstack": chirpstack,
    "sensorthings": sensorthings,
    "senml": senml,
    "owntracks": owntracks,
}
QUANTITIES = {"speed_kmh": "km/h", "condition": "percent", "traffic": "percent", "turns": "percent"}
# The FIWARE reader puts the models' standard attributes under our names.
STANDARD_FIELDS = FieldMappings.model_validate({name: name for name in ("speed_kmh", "traffic", "closed")})


class Translated(NamedTuple):
    source: str  # the vehicle, or GATEWAY/DEVICE, so that each device has its own say in a median
    report: Report


def translate(
    gateway: Gateway, topic: str, payload: bytes, now: float, retained: bool = False
) -> Iterator[Translated | Unused | Refusal]:
    if not payload:
        yield Unused("it is empty, which clears a retained message")
        return
    try:
        message = Message(topic, parse(payload), now, gateway.devices)
    except ValueError as error:
        yield Refusal(None, str(error))
        return
    for found in FORMATS[gateway.format](message):
        if isinstance(found, Faulty):
            yield Refusal(None, found.reason)
        elif isinstance(found, Unused):
            yield found
        else:
            report_id = None if found.id is None else str(found.id)[:200] or None
            try:
                yield _report(
                    gateway, found._replace(id=report_id, time=found.time or (LONG_AGO if retained else None))
                )
            except (ValueError, OverflowError) as error:
                yield Refusal(report_id, str(error))


def _report(gateway: Gateway, seen: Observation) -> Translated | Unused | Refusal:
    if gateway.port not in (None, seen.port):
        return Unused(f"it came on port {seen.port or 0}, not {gateway.port}")
    listed = gateway.devices_in_any_case
    device = next((listed[name.casefold()] for name in seen.devices if name.casefold() in listed), None)
    target, name = gateway.devices.get(device or ""), device or next(iter(seen.devices), "")[:200]
    entry: dict[str, Any] = {"id": seen.id, "time": seen.time}
    position = dict(zip(("lat", "lon"), seen.position or (), strict=False))
    if gateway.format == "owntracks":
        model, source, entry = VehicleReport, target or "", entry | position | {"event": "position"}
    elif values := _values(gateway, seen):
        model, source, entry = RoadReport, f"{gateway.name}/{name}", entry | values  # type: ignore[assignment]
        entry |= {"road": target} if target else position
    else:
        return Unused(
            f"none of the gateway's fields is among its values: {', '.join(seen.values) or 'none':.200}"
        )
    if target is None and (gateway.format != "fiware" or not position):
        if not name:
            raise ValueError("neither the message nor its topic names a device")
        raise ValueError(
            f"the device {name!r} is not among the gateway's devices{did_you_mean(name, gateway.devices)}"
        )
    report = validate(model, entry)
    return report if isinstance(report, Refusal) else Translated(source, report)


def _values(gateway: Gateway, seen: Observation) -> dict[str, Any]:
    fields = dict(STANDARD_FIELDS if gateway.format == "fiware" else ())
    fields |= {name: field for name, field in gateway.fields if field}
    values = {name: _convert(name, field, seen) for name, field in fields.items() if field}
    return {name: value for name, value in values.items() if value is not None}


def _spelt(value: Any) -> str:
    """Some decoders write 1 as 1.0."""
    return str(value).casefold().removesuffix(".0")


def _convert(name: str, field: FieldMapping, seen: Observation) -> Any:
    # A default stands in for a key that a decoder left out, and not for a payload that none has read.
    decoded = any(not name.startswith("bytes.") for name in seen.values)
    value = seen.values.get(field.origin, field.default if decoded else None)
    if value is None:
        return None
    if field.equals is not None:
        return _spelt(value) == _spelt(field.equals)
    if name == "closed" and field.above is None and field.below is None:
        return value
    try:
        if isinstance(value, bool):
            raise TypeError
        number = float(value)
    except (TypeError, ValueError):
        raise ValueError(f"{field.origin} should be a number (found {value!r:.60})") from None
    if math.isnan(number):
        raise ValueError(f"{field.origin} should be a number (found nan)")
    # A scale in the settings is taken to cover the unit that the message names.
    unit = field.unit or (seen.units.get(field.origin) if field.scale is None else None)
    if unit and name in QUANTITIES:
        if not (size := size_of(unit, QUANTITIES[name])):
            raise ValueError(
                f"{field.origin} is in {unit!r:.60}, which is no unit for {name}; give it a scale"
            )
        number *= float(size)
    number = round(number * (1 if field.scale is None else field.scale) + field.offset, 9)
    if name == "closed":
        return (field.above is not None and number > field.above) or (
            field.below is not None and number < field.below
        )
    return number
