"""What `scenario.toml` may say of the user's own tables and gateways."""

from functools import cached_property
from typing import Annotated, Any, Literal, Self

from paho.mqtt.client import topic_matches_sub
from pydantic import BeforeValidator, Field, model_validator

from planner.model.base import Id, Number, Section

Text = Annotated[str, Field(min_length=1)]


def _short_for(key: str) -> BeforeValidator:
    return BeforeValidator(lambda given: given if isinstance(given, dict) else {key: given})


def _listed(given: Any) -> Any:
    return given if isinstance(given, list) else [given]


class Mapped(Section):
    """Where one of our values comes from."""

    unit: Text | None = None
    scale: Number | None = None


class ColumnMapping(Mapped):
    origin: Annotated[list[Text], BeforeValidator(_listed), Field(alias="from", min_length=1)]  # summed


class SheetMapping(Section):
    file: Text | None = None
    sheet: Text | None = None
    encoding: Text | None = None
    decimal: Literal[".", ","] | None = None
    columns: dict[str, Annotated[ColumnMapping, _short_for("from")]] = Field(default_factory=dict)
    ignore: Annotated[list[Text], BeforeValidator(_listed)] = Field(default_factory=list)
    where: dict[str, Annotated[list[str], BeforeValidator(_listed)]] = Field(default_factory=dict)


class TableMapping(SheetMapping):
    join: SheetMapping | None = None


class TableMappings(Section):
    regions: TableMapping | None = None
    depots: TableMapping | None = None
    vehicles: TableMapping | None = None
    roads: TableMapping | None = None
    junctions: TableMapping | None = None
    distances: TableMapping | None = None


class FieldMapping(Mapped):
    origin: Text = Field(alias="from")
    offset: Number = 0
    default: Number | bool | None = None  # for devices that leave out what is zero
    above: Number | None = None
    below: Number | None = None
    equals: float | bool | str | None = None


MappedField = Annotated[FieldMapping, _short_for("from")]


class FieldMappings(Section):
    condition: MappedField | None = None
    traffic: MappedField | None = None
    turns: MappedField | None = None
    speed_kmh: MappedField | None = None
    closed: MappedField | None = None


class Gateway(Section):
    name: Annotated[str, Field(pattern=r"^[\w-]{1,60}$")]
    format: Literal["fiware", "tts", "chirpstack", "sensorthings", "senml", "owntracks"]
    topic: Id
    devices: dict[str, Id] = Field(default_factory=dict)  # to a road, or for OwnTracks to a vehicle
    port: int | None = None  # of LoRaWAN: uplinks on any other are passed over
    fields: FieldMappings = Field(default_factory=FieldMappings)

    @cached_property
    def devices_in_any_case(self) -> dict[str, str]:
        return {device.casefold(): device for device in self.devices}

    @model_validator(mode="before")
    @classmethod
    def _named_after_its_format(cls, given: Any) -> Any:
        return {"name": str(given.get("format"))} | given if isinstance(given, dict) else given

    @model_validator(mode="after")
    def _usable(self) -> Self:
        levels = self.topic.split("/")
        if "#" in levels[:-1] or any(len(level) > 1 and set(level) & set("+#") for level in levels):
            raise ValueError(f"topic {self.topic!r} is no MQTT filter: + and a last # stand for whole levels")
        if topic_matches_sub("/".join(levels[:2]), "relief/v1"):
            raise ValueError(f"topic {self.topic!r} overlaps the planner's own, under relief/v1")
        closed = self.fields.closed
        if closed and (closed.scale is not None or closed.offset) and closed.above is closed.below is None:
            raise ValueError("fields.closed needs above or below to go with its scale or offset")
        if self.format not in ("fiware", "owntracks") and not self.fields.model_fields_set:
            raise ValueError(f'needs fields, such as fields.traffic = "occupancy", for {self.format}')
        return self
