"""Field types that scenarios, reports and schedules share."""

import math
import operator
import re
from datetime import UTC, datetime
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    StringConstraints,
    ValidationError,
    WithJsonSchema,
)

HOUR = 3600.0
MINUTE = 60.0
UNKNOWN_SETTING = "is not a known setting"


class Model(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        validate_by_name=True,
        serialize_by_alias=True,
        defer_build=True,
    )


def unless_empty(empty: Any) -> Any:
    """A field that is left out of a document while it has nothing to say."""
    return Field(default_factory=empty, exclude_if=operator.not_)


class Section(Model):
    """A part of a settings file. A misspelt setting would otherwise leave its default in force, unnoticed."""

    model_config = ConfigDict(extra="forbid")


class InputError(Exception):
    """Something that the user can put right. The message names the cause."""


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


def round_up(value: Any) -> int:
    try:
        number = float(_not_boolean(value))
        # Away from zero, so that a cancellation undoes its request and -0.5 is still below zero.
        return math.ceil(number) if number > 0 else math.floor(number)
    except (TypeError, ValueError, OverflowError):
        raise ValueError("should be a plain number, such as 4000") from None


def split_list(value: Any) -> Any:
    """A list in a cell is split on a bar, a comma or a semicolon."""
    return (
        [part.strip() for part in re.split("[|,;]", value) if part.strip()]
        if isinstance(value, str)
        else value
    )


def _with_offset(time: datetime) -> datetime:
    return time if time.tzinfo else time.replace(tzinfo=UTC)


# No Python validators on what a road reading holds: they would cost more than all the rest of its intake.
Id = Annotated[
    str,
    StringConstraints(
        strip_whitespace=True, min_length=1, max_length=200, pattern=r"^[^\x00-\x1f\x7f-\x9f]*$"
    ),
]
Percent = Annotated[float, Field(ge=0, le=100)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Number = Annotated[float, BeforeValidator(_not_boolean)]
SignedKg = Annotated[
    int, Field(ge=-(10**12), le=10**12), BeforeValidator(round_up), WithJsonSchema({"type": "number"})
]
Kg = Annotated[
    int, Field(ge=0, le=10**12), BeforeValidator(round_up), WithJsonSchema({"type": "number", "minimum": 0})
]
Units = Kg  # of an item
Names = Annotated[
    tuple[Id, ...],
    BeforeValidator(split_list),
    WithJsonSchema({"type": ["array", "string"], "items": {"type": "string"}}),
]
People = Annotated[int, Field(ge=0, le=10**10)]
Km = Annotated[float, Field(ge=0, le=10**6)]
Speed = Annotated[float, Field(ge=0.01, le=10**6), BeforeValidator(_not_boolean)]
Money = Annotated[float, Field(ge=0, le=10**15), BeforeValidator(_not_boolean)]
Time = Annotated[
    datetime, AfterValidator(_with_offset), PlainSerializer(datetime.isoformat, when_used="json")
]


def to_time(epoch_seconds: float) -> datetime:
    """Published times are whole seconds."""
    return datetime.fromtimestamp(round(epoch_seconds), UTC)


def explain(error: ValidationError) -> list[tuple[str, str]]:
    """Each fault as (field, cause), in plain words. The field is empty when the whole is at fault."""
    faults = []
    for fault in error.errors(include_url=False):
        field = ".".join(map(str, fault["loc"]))
        cause = fault["msg"].removeprefix("Value error, ").removeprefix("Input ")
        if fault["type"] == "missing":
            cause = "is required"
        elif fault["type"] == "string_pattern_mismatch" and "x1f" in cause:
            cause = "should hold no control characters"
        elif fault["type"] == "extra_forbidden":
            cause = UNKNOWN_SETTING
        elif field and not isinstance(fault["input"], dict | list):
            cause += f" (found {fault['input']!r:.60})"
        faults.append((field, cause))
    return faults
