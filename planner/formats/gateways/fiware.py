"""FIWARE's transport models, in NGSI-v2 and NGSI-LD, normalized or as key-values, bare or notified."""

import re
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
from planner.model.maps.road_map import Point

TYPES = ("TrafficFlowObserved", "ItemFlowObserved", "RoadSegment")
TIMES = ("dateObservedTo", "dateObserved", "dateObservedFrom", "TimeInstant", "dateModified", "modifiedAt")
CLOSED = {"closed": True, "open": False, "limited": False}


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
    # An attribute may come as several instances, of which the first is taken.
    attributes = {
        _short(n): a[0] if isinstance(a, list) and a and isinstance(a[0], dict) else a
        for n, a in entity.items()
    }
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
    elif values.get("occupancy") is not None:
        values["traffic"], units["traffic"] = (
            values["occupancy"],
            "%" if units.get("occupancy") == "P1" else "ratio",
        )
    if kind == "RoadSegment" and (status := values.get("status")):
        states = [CLOSED.get(str(state)) for state in (status if isinstance(status, list) else [status])]
        if None in states:
            return Faulty(f"status should be open, closed or limited (found {status!r:.60})")
        values["closed"] = any(states)
    stamps = [
        *map(values.get, TIMES),
        *(dig(attributes.get(n), "observedAt") for n in (speed, "occupancy", "status")),
    ]
    names = [name for name in (entity["id"], values.get("refRoadSegment")) if isinstance(name, str)]
    return Observation(
        [spelt for name in names for spelt in (name, re.sub(r"^urn:ngsi-ld:\w+:", "", name))],
        values,
        end_of(next(filter(None, stamps), notified_at)),
        entity["id"],
        units,
        _middle(values.get("location")),
    )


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
