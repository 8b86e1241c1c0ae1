"""What every format has in common."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from planner.model.maps.road_map import Point

NO_FIX = (0, 0)  # what a receiver gives before it has found itself


class Message(NamedTuple):
    topic: str
    entries: list[Any]  # the JSON array, or the one object
    now: float  # when it arrived
    devices: Collection[str]  # those in the settings


class Observation(NamedTuple):
    devices: list[str]  # the names that its sender goes by
    values: Mapping[str, Any]  # one that its format cannot read is Faulty
    time: Any = None  # as a report may give it
    id: Any = None
    units: Mapping[str, str] = {}
    position: Point | None = None
    port: Any = None
    decoded: bool = True  # or else its values are only raw bytes
    from_arrival: bool = False  # its time is worked out from when the message came
    times: Mapping[str, Any] = {}  # of the values that have their own
    segments: Sequence[str] = ()  # the names of its road, which other devices may share


class Unused(NamedTuple):
    """Sound, but of a kind that the planner has no use for."""

    reason: str


class Faulty(NamedTuple):
    reason: str


Found = Iterator[Observation | Unused | Faulty]


def dig(document: Any, *keys: str) -> Any:
    """None where the path ends early."""
    for key in keys:
        document = document.get(key) if isinstance(document, dict) else None
    return document


def flattened(document: Any, path: str = "") -> dict[str, Any]:
    """Nested values under names such as `flow.speed` and `lanes.0`."""
    if not isinstance(document, dict | list):
        return {path: document}
    items = document.items() if isinstance(document, dict) else enumerate(document)
    return {
        name: value
        for key, item in items
        for name, value in flattened(item, f"{path}.{key}" if path else str(key)).items()
    }


def end_of(period: Any) -> Any:
    """An ISO 8601 interval counts from its end, or from its start if that is all it gives."""
    if not isinstance(period, str):
        return period
    return next((part for part in reversed(period.split("/")) if not part.startswith("P")), period)
