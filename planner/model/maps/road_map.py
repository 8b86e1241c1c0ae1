"""Roads as columns, since a province has millions of them."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]  # (lat, lon)

ROAD = np.dtype([
    ("origin", "i8"), ("target", "i8"), ("length_km", "f8"), ("oneway", "?"), ("speed_kmh", "f8"),
    ("condition", "f8"), ("traffic", "f8"), ("turns", "f8"), ("closed", "?"),
])  # fmt: skip


class RoadState(NamedTuple):
    condition: float
    traffic: float
    turns: float
    closed: bool


class Road(NamedTuple):
    id: str
    origin: str
    target: str
    length_km: float
    oneway: bool = False
    speed_kmh: float = np.inf
    condition: float = 100
    traffic: float = 0
    turns: float = 0
    closed: bool = False


class OnRoad(NamedTuple):
    """A spot between a road's ends: `along` runs from 0 at its origin to 1 at its target."""

    road: str
    along: float


Spot = str | OnRoad  # a place where roads end, or a spot on one


@dataclass(frozen=True, eq=False, repr=False)
class RoadMap(Mapping[str, Road]):
    ids: list[str]
    places: list[str]  # the table's origins and targets count into this
    table: NDArray[Any]
    # Road n's line is `points[first_point[n] : first_point[n + 1]]`. It is NaN where nobody gave it.
    points: NDArray[np.float64]
    first_point: NDArray[np.int64]
    names: list[str] | None = None
    ways: NDArray[np.int64] | None = None  # each road's OpenStreetMap way

    @classmethod
    def of(cls, roads: Iterable[Road], positions: Mapping[str, Point]) -> "RoadMap":
        """Roads that run straight between their ends."""
        places: dict[str, int] = {}
        ids = []

        def rows() -> Iterator[tuple[Any, ...]]:
            for name, origin, target, *rest in roads:
                ids.append(name)
                yield (places.setdefault(origin, len(places)), places.setdefault(target, len(places)), *rest)

        table = np.fromiter(rows(), ROAD)
        at = np.array([positions.get(place, (np.nan, np.nan)) for place in places]).reshape(-1, 2)
        ends = np.stack([table["origin"], table["target"]], axis=1).ravel()
        return cls(ids, list(places), table, at[ends], 2 * np.arange(len(ids) + 1))

    def __getitem__(self, name: str) -> Road:
        origin, target, *rest = self.table.item(self.number[name])
        return Road(name, self.places[origin], self.places[target], *rest)

    def __iter__(self) -> Iterator[str]:
        return iter(self.ids)

    # Mapping would compare road by road, and could not be a key.
    __eq__, __hash__ = object.__eq__, object.__hash__

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def number(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.ids)}

    @cached_property
    def place_number(self) -> dict[str, int]:
        return {place: number for number, place in enumerate(self.places)}

    @cached_property
    def usually_closed(self) -> frozenset[str]:
        return frozenset(self.ids[number] for number in np.flatnonzero(self.table["closed"]))

    def line(self, number: int) -> NDArray[np.float64]:
        return self.points[self.first_point[number] : self.first_point[number + 1]]

    def called(self, name: str) -> list[str]:
        """The road with this id, or every road of the way that it names as 123, w123 or way/123."""
        if name in self.number:
            return [name]
        way = re.fullmatch(r"(?:w|way/)?(-?[0-9]{1,18})", name)
        if self.ways is None or way is None:
            return []
        first, end = np.searchsorted(self.ways, [int(way[1]), int(way[1]) + 1])
        return self.ids[first:end]
