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
    end = ground.env.now
    kg_hours: dict[str, float] = defaultdict(float)
    asked_kg: Counter[str] = Counter()
    first_asked: dict[str, float] = {}
    first_served: dict[str, float] = {}
    for time, region, kg in ground.requests:
        kg_hours[region] += kg * (end - time) / HOUR
        asked_kg[region] += kg
        first_asked.setdefault(region, time)
    for time, region, kg in ground.deliveries:
        kg_hours[region] -= kg * (end - time) / HOUR
        first_served.setdefault(region, time)
    waiting = sum(priority[region] * total / 1000 for region, total in kg_hours.items())
    unmet = sum(priority[region] * kg / 1000 for region, kg in ground.need_kg.items())
    return Measures(
        score=tally.cost
        + prices.vehicle_hour * tally.vehicle_hours
        + prices.waiting * waiting
        + prices.unmet * unmet,
        waiting=waiting,
        cost=tally.cost,
        vehicle_hours=tally.vehicle_hours,
        unmet_kg=sum(ground.need_kg.values()),
        longest_first_wait_hours=max(
            (first_served.get(r, end) - t for r, t in first_asked.items()), default=0
        )
        / HOUR,
        gini=gini([kg_hours[region] / kg for region, kg in asked_kg.items()]),
    )


def share_met(world: World) -> dict[str, float]:
    """For each region that asked for anything, the share of it that was delivered."""
    asked_kg: Counter[str] = Counter()
    for _, region, kg in world.ground.requests:
        asked_kg[region] += kg
    return {region: 1 - world.ground.need_kg[region] / kg for region, kg in asked_kg.items()}


def gini(values: list[float]) -> float:
    """0 when all are equal; towards 1 when one has it all."""
    if not any(values):
        return 0.0
    ranks = 2 * np.arange(1, len(values) + 1) - len(values) - 1
    return float(ranks @ np.sort(values) / (len(values) * sum(values)))
