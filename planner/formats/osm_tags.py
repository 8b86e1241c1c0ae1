"""What OpenStreetMap's tags mean for a relief truck."""

import re
from collections.abc import Mapping
from typing import NamedTuple

Tags = Mapping[str, str]

# Each drivable class, with its speed where no maxspeed is given.
CLASS_KMH = {
    "motorway": 100, "trunk": 80, "primary": 65, "secondary": 55, "tertiary": 45,
    "motorway_link": 60, "trunk_link": 50, "primary_link": 45, "secondary_link": 40, "tertiary_link": 35,
    "unclassified": 35, "road": 30, "residential": 30, "service": 15, "track": 15, "living_street": 10,
}  # fmt: skip
UNIT_KMH = {"": 1, "km/h": 1, "kmh": 1, "kph": 1, "mph": 1.609344, "knots": 1.852}
ZONE_KMH = {"walk": 6, "living_street": 10, "urban": 50}

SMOOTHNESS = {
    "excellent": 100, "good": 95, "intermediate": 75, "bad": 50,
    "very_bad": 30, "horrible": 15, "very_horrible": 5, "impassable": 0,
}  # fmt: skip
SURFACES = {
    100: "asphalt concrete paved chipseal metal",
    80: "paving_stones concrete:plates concrete:lanes bricks",
    65: "compacted fine_gravel sett cobblestone unhewn_cobblestone wood",
    50: "gravel unpaved pebblestone grass_paver",
    35: "ground dirt earth grass rock",
    15: "sand mud",
}
SURFACE = {name: condition for condition, names in SURFACES.items() for name in names.split()}
TRACK_GRADE = {"grade1": 80, "grade2": 60, "grade3": 45, "grade4": 30, "grade5": 15}
UNDESCRIBED_TRACK = 45

ACCESS_KEYS = ("hgv", "motorcar", "motor_vehicle", "vehicle", "access")  # the most specific first
REFUSALS = {"no", "private", "agricultural", "forestry", "military"}
SOLID_BARRIERS = {"bollard", "block", "jersey_barrier", "cycle_barrier", "kissing_gate", "stile", "turnstile"}


class Traits(NamedTuple):
    direction: int  # 1 along the way, -1 against it, 0 both
    speed_kmh: float
    condition: float
    closed: bool
    name: str


def traits_of(tags: Tags) -> Traits | None:
    """None for a way that a truck cannot use."""
    kind = tags.get("highway", "")
    if kind not in CLASS_KMH or tags.get("area") == "yes" or tags.get("oneway") == "reversible":
        return None
    if _allowed(tags) is False:
        return None
    name = tags.get("name") or tags.get("ref") or ""
    closed = tags.get("smoothness") == "impassable"
    return Traits(
        _direction(tags),
        _speed_kmh(tags.get("maxspeed", "")) or CLASS_KMH[kind],
        _condition(tags),
        closed,
        name,
    )


def blocks(node_tags: Tags) -> bool:
    allowed = _allowed(node_tags)
    return node_tags.get("barrier") in SOLID_BARRIERS if allowed is None else not allowed


def _allowed(tags: Tags) -> bool | None:
    if tags.get("emergency") in ("yes", "designated"):
        return True
    value = next(filter(None, map(tags.get, ACCESS_KEYS)), None)
    return None if value is None else not REFUSALS.issuperset(map(str.strip, value.split(";")))


def _direction(tags: Tags) -> int:
    if oneway := tags.get("oneway"):
        return {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1}.get(oneway, 0)
    return int(tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway")


def _speed_kmh(maxspeed: str) -> float | None:
    """The lowest, where several are given."""
    speeds = []
    for value in re.split(r"[;|]", maxspeed.lower()):
        number = re.fullmatch(r"\s*(?:[a-z]{2}:zone:?)?([0-9]{1,3}(?:\.[0-9]+)?)\s*(\S*)\s*", value)
        speeds.append(
            float(number[1]) * UNIT_KMH.get(number[2], 0)
            if number
            else ZONE_KMH.get(value.rpartition(":")[2], 0)
        )
    return min((speed for speed in speeds if speed >= 1), default=None)


def _condition(tags: Tags) -> float:
    for key, conditions in (("smoothness", SMOOTHNESS), ("surface", SURFACE), ("tracktype", TRACK_GRADE)):
        if (value := tags.get(key)) in conditions:
            return conditions[value]
    return UNDESCRIBED_TRACK if tags["highway"] == "track" else 100
