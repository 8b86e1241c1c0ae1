"""Everything that can change an operation's state. Each is stored in the log under its `kind`."""

from collections.abc import Iterable
from functools import cache
from itertools import repeat
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

from pydantic import Field, TypeAdapter, WithJsonSchema, model_validator
from pydantic.json_schema import SkipJsonSchema

from planner.model.base import (
    Id,
    Kg,
    Latitude,
    Longitude,
    Model,
    Money,
    People,
    Percent,
    SignedKg,
    Time,
)
from planner.model.goods import CARGO, Goods, cargo
from planner.model.scenario import Region, require_both_coordinates, require_severe_among_affected
from planner.model.schedule import Schedule

EVENT_TIME = {"type": ["string", "number"], "description": "ISO 8601, or epoch seconds or milliseconds"}


class Event(Model):
    kind: ClassVar[str]

    def _require(self, *names: str, purpose: str) -> None:
        if missing := [name for name in names if getattr(self, name) is None]:
            raise ValueError(f"{purpose} needs {' and '.join(missing)}")

    def _require_any(self, *names: str) -> None:
        if all(getattr(self, name) is None for name in names):
            raise ValueError(f"a {self.kind} report needs one of {', '.join(names)}")


class Report(Event):
    """An event that somebody else sends."""

    id: Id | None = None
    time: Annotated[Time, WithJsonSchema(EVENT_TIME)] | None = None
    # The broker hands a retained message over at every connection, so its arrival says nothing of its age.
    retained: SkipJsonSchema[bool | None] = None

    @property
    def wants_receipt(self) -> bool:
        """Besides those for rejections. A terminal or a coordinator asks for one by giving an id."""
        return self.kind in ("demand", "stock", "region") or (
            self.kind in ("vehicle", "control") and self.id is not None
        )


class RoadReport(Report):
    kind = "road"
    road: Id | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    condition: Percent | None = None
    traffic: Percent | None = None
    turns: Percent | None = None
    speed_kmh: float | None = Field(default=None, ge=0)
    closed: bool | None = None
    automatic: bool | None = None  # not a person's word, so it lifts only its sender's own closure

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.road is None:
            self._require("lat", "lon", purpose="a road report without road")
        if self.condition is None and self.traffic is None:
            self._require_any("condition", "traffic", "turns", "speed_kmh", "closed")
        return self


class CasualtyReport(Report):
    kind = "casualty"
    region: Id
    affected: People | None = None
    severe: People | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self._require_any("affected", "severe")
        require_severe_among_affected(self.severe, self.affected)
        return self


class DemandReport(Report):
    kind = "demand"
    id: Id
    region: Id
    kg: SignedKg

    @property
    def goods(self) -> Goods:
        return cargo(self.kg)


class StockReport(Report):
    kind = "stock"
    depot: Id
    kg: Kg | None = None
    received_kg: Kg | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.kg is None) == (self.received_kg is None):
            raise ValueError("a stock report needs either kg or received_kg")
        if self.received_kg is not None:
            self._require("id", purpose="received_kg")
        return self

    @property
    def is_count(self) -> bool:
        return self.kg is not None

    @property
    def amount(self) -> tuple[str, int]:
        """The item, and how much of it was counted or received."""
        return CARGO, self.kg or self.received_kg or 0


class RegionReport(Report, Region):
    """A new site, such as a camp. Its id is the region's."""

    kind = "region"
    id: Id
    demand_kg: Kg | None = None  # type: ignore[assignment]


class VehicleReport(Report):
    kind = "vehicle"
    event: Literal[
        "available",
        "unavailable",
        "offline",
        "position",
        "accepted",
        "refused",
        "departed",
        "delivered",
        "returned",
    ]
    trip: Id | None = None
    region: Id | None = None
    kg: Kg | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    accuracy_m: float | None = Field(default=None, ge=0)
    depot: Id | None = None
    capacity_kg: Kg | None = Field(default=None, gt=0)
    speed_kmh: float | None = Field(default=None, ge=0)
    cost_per_hour: Money | None = None
    type: Id | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        require_both_coordinates(self.lat, self.lon)
        if self.event == "position":
            self._require("lat", "lon", purpose=self.event)
        elif self.event == "delivered":
            self._require("trip", "region", "kg", purpose=self.event)
        elif self.event in ("accepted", "refused", "departed", "returned"):
            self._require("trip", purpose=self.event)
        return self


class Command(Report):
    kind = "control"
    command: Literal["close_slot", "replan", "use_surplus"]
    region: Id | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.command == "use_surplus":
            self._require("region", purpose=self.command)
        return self


class Started(Event):
    """The service came up. The first one opens the operation."""

    kind = "started"
    clock_speed: float
    real_time: float = 0  # at which it did
    fingerprint: dict[str, str] = Field(default_factory=dict, alias="basis")  # of its scenario


class SlotClosed(Event):
    """The clock passed the boundary at which `slot` begins. Its plan is to run from `plan_from`."""

    kind = "slot"
    slot: int
    slot_start: float
    plan_from: float


class ClockSetBack(Event):
    """The operation's clock had run ahead of the true time, which is `to`."""

    kind = "clock"
    to: float


class SetOut(NamedTuple):
    """Where and when a vehicle began the roads that are listed for its present leg."""

    place: str
    time: float
    rerouted: bool = False  # on its way, so that the place is no site that it has left
    position: tuple[float, float, float] | None = None  # the last that is allowed for: lat, lon and time


class Followed(NamedTuple):
    """What a plan made of a trip under way, once it had been unloaded at so many stops."""

    unloadings: int
    set_out: SetOut
    way_home: bool


class Planned(Event):
    """A search ended. `request` is the latest call for a plan that it had seen.

    `recalled` names the trips under way that have no stop left, and so are not listed.
    """

    kind = "plan"
    request: int
    schedule: Schedule
    recalled: tuple[str, ...] = ()
    followed: dict[str, Followed] = Field(default_factory=dict)
    news_seen: int | None = None


EVENT_TYPES: dict[str, type[Event]] = {
    event.kind: event
    for event in (
        RoadReport,
        CasualtyReport,
        DemandReport,
        StockReport,
        RegionReport,
        VehicleReport,
        Command,
        Started,
        SlotClosed,
        ClockSetBack,
        Planned,
    )
}


@cache
def batch_of(event: type[Event]) -> TypeAdapter[list[Event]]:
    return TypeAdapter(list[event])  # type: ignore[valid-type]


class Entry(NamedTuple):
    """An event in the log, with its arrival in epoch seconds on the operation's clock."""

    at: float
    event: Event
    source: str = ""


def entries_of(at: float, events: Iterable[Event], source: str) -> list[Entry]:
    """Without a call into Python for each."""
    return list(map(tuple.__new__, repeat(Entry), zip(repeat(at), events, repeat(source))))
