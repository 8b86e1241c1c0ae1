"""The ground truth that every actor in the world shares."""

import random
from collections import Counter
from collections.abc import Generator
from dataclasses import dataclass
from typing import Any, NamedTuple

import simpy

from planner.model.scenario import Scenario
from planner.model.topics import Topics
from sensors_sim.roads import TrueRoads

Process = Generator[simpy.Event, Any, None]


class Message(NamedTuple):
    topic: str
    payload: dict[str, Any] | list[dict[str, Any]]
    receipt_id: str | None = None  # send it again until this receipt comes


class Amount(NamedTuple):
    time: float
    region: str
    kg: int


@dataclass
class Casualties:
    affected: int
    severe: int


class Ground:
    def __init__(self, scenario: Scenario, seed: int, opened: float, now: float) -> None:
        self.scenario, self.opened = scenario, opened
        self.env = simpy.Environment(now)
        self.topics = Topics(scenario.name)
        self.roads = TrueRoads(scenario)
        self.need_kg = {region.id: region.demand_kg for region in scenario.regions.values()}
        self.stock_kg = {depot.id: depot.stock_kg for depot in scenario.depots.values()}
        self.casualties = {
            r.id: Casualties(r.affected, r.severe or 0) for r in scenario.regions.values() if r.affected
        }
        self.deliveries: list[Amount] = []
        self.requests = [Amount(opened, region, kg) for region, kg in self.need_kg.items() if kg]
        self.outbox: list[Message] = []
        self.breakdown_chance = 0.0
        self.others_report, self.to_be_requested = False, Counter[str]()
        self._seed, self._turned_away = seed, Counter[str]()

    def dice(self, actor: str) -> random.Random:
        """Each actor draws from its own stream, so the disaster is the same whatever is planned."""
        return random.Random(f"{self._seed}/{actor}")

    def just_before(self, slot: int) -> simpy.Event:
        """Early enough for the news to be in that slot's plan."""
        due = self.opened + (slot - 0.1) * self.scenario.settings.slot_seconds
        return self.env.timeout(max(0, due - self.env.now))

    def report(self, source: str, kind: str, entries: list[dict[str, Any]]) -> None:
        if entries:
            stamped = [entry | {"time": self.env.now} for entry in entries]
            self.outbox.append(Message(self.topics.report(source, kind), stamped))

    def report_until_receipt(self, source: str, kind: str, **entry: Any) -> None:
        self.outbox.append(
            Message(self.topics.report(source, kind), entry | {"time": self.env.now}, entry["id"])
        )

    def unload(self, region: str, offered_kg: int) -> int:
        """What it takes. A surplus is turned away, unless it keeps coming: then someone else asked."""
        needed_kg = min(offered_kg, self.need_kg[region])
        self.need_kg[region] -= needed_kg
        self.deliveries.append(Amount(self.env.now, region, needed_kg))
        self._turned_away[region] += needed_kg < offered_kg
        insisted = self.others_report and self._turned_away[region] > 1 and not self.to_be_requested[region]
        return offered_kg if insisted else needed_kg

    def move_stock(self, depot: str, kg: int) -> None:
        if (stock_kg := self.stock_kg[depot]) is not None:
            self.stock_kg[depot] = stock_kg + kg
