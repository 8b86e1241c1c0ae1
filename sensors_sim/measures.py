"""How well a finished run served people, from the world's ground truth."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from planner.model.base import HOUR
from sensors_sim.world import World


class Measures(NamedTuple):
    score: float
    waiting: float  # priority x tonnes x hours, from each request to its delivery or to the end
    cost: float
    vehicle_hours: float
    unmet_kg: float
    longest_first_wait_hours: float
    gini: float  # of the regions' mean waits for a kilogram


def measure(world: World, priority: dict[str, float]) -> Measures:
    ground, tally, prices = world.ground, world.tally(), world.ground.scenario.prices
    end, kg = ground.env.now, ground.scenario.weight_kg
    kg_hours: dict[str, float] = defaultdict(float)
    asked_kg: Counter[str] = Counter()
    first_asked: dict[str, float] = {}
    first_served: dict[str, float] = {}
    for time, region, goods in ground.requests:
        kg_hours[region] += kg(goods) * (end - time) / HOUR
        asked_kg[region] += kg(goods)
        first_asked.setdefault(region, time)
    for time, region, goods in ground.deliveries:
        kg_hours[region] -= kg(goods) * (end - time) / HOUR
        first_served.setdefault(region, time)
    waiting = sum(priority[region] * total / 1000 for region, total in kg_hours.items())
    short_kg = _short_kg(world)
    unmet = sum(priority[region] * short / 1000 for region, short in short_kg.items())
    return Measures(
        score=tally.cost
        + prices.vehicle_hour * tally.vehicle_hours
        + prices.waiting * waiting
        + prices.unmet * unmet,
        waiting=waiting,
        cost=tally.cost,
        vehicle_hours=tally.vehicle_hours,
        unmet_kg=sum(short_kg.values()),
        longest_first_wait_hours=max(
            (first_served.get(r, end) - t for r, t in first_asked.items()), default=0
        )
        / HOUR,
        gini=gini([kg_hours[region] / asked for region, asked in asked_kg.items()]),
    )


def share_met(world: World) -> dict[str, float]:
    """For each region that asked for anything, the share of it that was delivered."""
    asked_kg: Counter[str] = Counter()
    kg, short_kg = world.ground.scenario.weight_kg, _short_kg(world)
    for _, region, goods in world.ground.requests:
        asked_kg[region] += kg(goods)
    return {region: 1 - short_kg[region] / asked for region, asked in asked_kg.items()}


def _short_kg(world: World) -> dict[str, int]:
    ground = world.ground
    return {
        name: ground.scenario.weight_kg(need + ground.missed[name]) for name, need in ground.needs.items()
    }


def gini(values: list[float]) -> float:
    """0 when all are equal; towards 1 when one has it all."""
    if not any(values):
        return 0.0
    ranks = 2 * np.arange(1, len(values) + 1) - len(values) - 1
    return float(ranks @ np.sort(values) / (len(values) * sum(values)))
