"""FIWARE's transport models, in NGSI-v2 and NGSI-LD, normalized or as key-values, bare or notified."""

import re
from collections.abc import Callable
from datetime import datetime
from typing import Any

from pydantic import TypeAdapter, ValidationError

from planner.formats.gateways.observation import (
    NO_FIX,
    Faulty,
    Found,
    Message,
    Observation,
    Unused,
    dig,
    end_of,
    flattened,
)
from planner.formats.messages import LONG_AGO
from planner.model.base import Time
from planner.model.maps.road_map import Point

TYPES = ("TrafficFlowObserved", "ItemFlowObserved", "RoadSegment")
OBSERVED = ("dateObservedTo", "dateObserved", "dateObservedFrom")
STAMPED = ("observedAt", "TimeInstant", "timestamp")
STORED = ("dateModified", "modifiedAt")
ENTITY_TIMES = (*OBSERVED, "observedAt", "TimeInstant", *STORED)
CLOSED = {"closed": True, "open": False, "limited": False}
TIME = TypeAdapter[datetime](Time)


def fiware(message: Message) -> Found:
    for entry in message.entries:
        # NGSI-LD wraps a notification once more for MQTT.
        notification = dig(entry, "body") or entry
        notified = dig(notification, "data") if dig(notification, "subscriptionId") else None
        for entity in notified if isinstance(notified, list) else [notification]:
            yield _observe(entity, dig(notification, "notifiedAt"))


def _observe(entity: Any, notified_at: Any) -> Observation | Unused | Faulty:
    if not isinstance(dig(entity, "id"), str) or not dig(entity, "type"):
        return Faulty("an NGSI entity needs an id and a type")
    kinds = [_short(str(kind)) for kind in flattened(entity["type"]).values()] or [""]
    kind = next((kind for kind in kinds if kind in TYPES), kinds[0])
    given = {_short(name): _instances(attribute) for name, attribute in entity.items()}
    clock = _Clock({name: _newest(given[name], _stamp) for name in given.keys() & ENTITY_TIMES}, notified_at)
    attributes = {name: _newest(instances, clock.time_of) for name, instances in given.items()}
    times = {name: clock.time_of(attribute) for name, attribute in attributes.items()}
    values = {name: _value(attribute) for name, attribute in attributes.items()}
    if kind not in TYPES:
        return Unused(f"the type {kind!r:.60} is none of {', '.join(TYPES)}")
    if kind == "ItemFlowObserved" and values.get("itemType", "vehicle") != "vehicle":
        return Unused(f"it counts items of type {values['itemType']!r:.60}, not vehicles")
    if values.get("vehicleType") in ("bicycle", "moped", "tram", "trolley"):
        return Unused(f"it counts vehicles of type {values['vehicleType']!r}, whose speed is not the road's")
    units = {
        name: str(unit)
        for name, attribute in attributes.items()
        if (unit := dig(attribute, "unitCode") or _value(dig(attribute, "metadata", "unitCode")))
    }
    speed = "averageSpeed" if kind == "ItemFlowObserved" else "averageVehicleSpeed"
    # With no vehicle counted, a mean speed of 0 is an empty road and no jam.
    if values.get(speed) is not None and values.get("intensity", values.get("occupancy")) not in (0, "0"):
        values["speed_kmh"], units["speed_kmh"] = values[speed], units.get(speed, "km/h")
        times["speed_kmh"] = times[speed]
    elif values.get("occupancy") is not None:
        values["traffic"], times["traffic"] = values["occupancy"], times["occupancy"]
        units["traffic"] = "%" if units.get("occupancy") == "P1" else "ratio"
    if kind == "RoadSegment" and (status := values.get("status")):
        values["closed"], times["closed"] = _closed(status), times["status"]
    position = _middle(values.get("location"))
    return Observation(
        _spellings(entity["id"]),
        values,
        clock.time_of(None),
        entity["id"],
        units,
        None if position == NO_FIX else position,
        times=times,
        segments=_spellings(values.get("refRoadSegment")),
    )


def _closed(status: Any) -> bool | Faulty:
    states = [CLOSED.get(str(state)) for state in (status if isinstance(status, list) else [status])]
    if None in states:
        return Faulty(f"status should be open, closed or limited (found {status!r:.60})")
    return any(states)


class _Clock:
    """Dates the attributes of one entity."""

    def __init__(self, attributes: dict[str, Any], notified_at: Any) -> None:
        stated = [name for name in ENTITY_TIMES if _value(attributes.get(name))]
        self._entity = _value(attributes[stated[0]]) if stated else notified_at
        self._observed = attributes[stated[0]] if stated and stated[0] in OBSERVED else None

    def time_of(self, attribute: Any) -> Any:
        own = _stamp(attribute)
        # An IoT agent may stamp a whole update with its arrival. The dateObserved in it is then truer.
        if self._observed and own in (None, _stamp(self._observed)):
            return end_of(self._entity)
        return end_of(own or _stamp(attribute, STORED) or self._entity)


def _stamp(attribute: Any, names: tuple[str, ...] = STAMPED + OBSERVED) -> Any:
    """NGSI-LD has it beside the value, and NGSI-v2 among the metadata."""
    if not isinstance(attribute, dict):
        return None
    stamps = (_value(attribute.get(name) or dig(attribute, "metadata", name)) for name in names)
    return next(filter(None, stamps), None)


def _instances(attribute: Any) -> list[Any]:
    """NGSI-LD may give an attribute once for each data set. The default one comes first."""
    if isinstance(sets := dig(attribute, "dataset"), dict) and sets:
        return [sets[name] for name in sorted(sets, key=lambda name: name != "@none")]
    if isinstance(attribute, list) and attribute and isinstance(attribute[0], dict):
        return sorted(attribute, key=lambda instance: bool(dig(instance, "datasetId")))
    return [attribute]


def _newest(instances: list[Any], time_of: Callable[[Any], Any]) -> Any:
    def moment(instance: Any) -> datetime:
        try:
            return TIME.validate_python(time_of(instance))
        except ValidationError:
            return LONG_AGO

    return max(instances, key=moment) if len(instances) > 1 else instances[0]


def _spellings(name: Any) -> list[str]:
    return [name, re.sub(r"^urn:ngsi-ld:\w+:", "", name)] if isinstance(name, str) else []


def _short(name: str) -> str:
    """NGSI-LD may expand a name to a URI."""
    return re.split("[/#]", name)[-1]


def _value(attribute: Any) -> Any:
    while isinstance(attribute, dict) and (keys := attribute.keys() & {"value", "@value", "object"}):
        attribute = attribute[min(keys)]
    return attribute


def _middle(geometry: Any) -> Point | None:
    """The ends of a line are junctions, where other roads are as near."""
    try:
        if isinstance(geometry, str):  # geo:point
            lat, lon = map(float, geometry.split(","))
            return lat, lon
        points = [geometry["coordinates"]] if geometry["type"] == "Point" else geometry["coordinates"]
        points = points[0] if geometry["type"] == "MultiLineString" else points
        a, b = points[(len(points) - 1) // 2], points[min((len(points) + 1) // 2, len(points) - 1)]
        return (a[1] + b[1]) / 2, (a[0] + b[0]) / 2
    except (LookupError, TypeError, ValueError, OverflowError):
        return None
