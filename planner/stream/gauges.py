"""What is read off the state at each scrape, so an operation that moves takes its gauges along."""

import heapq
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import TypeVar

from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from planner.model.base import HOUR
from planner.operation.activity import ACTIVITIES, activities, silent_sensors
from planner.operation.priority import hours_waited
from planner.stream.node import Node
from planner.stream.service import Service

Labels = TypeVar("Labels", bound=tuple[str, ...])

NEEDIEST = 10
PLAIN: dict[str, tuple[str, Callable[[Service], float]]] = {
    "slot": ("The slot now running", lambda s: s.state.slot),
    "schedule_version": ("The version of the schedule in force", lambda s: s.state.version),
    "schedule_age_seconds": (
        "Since this process took over or published one",
        lambda s: time.monotonic() - s.published_at,
    ),
    "plan_due_seconds": (
        "For which a plan has been due",
        lambda s: time.monotonic() - (s.plan_due_since or time.monotonic()),
    ),
    "outstanding_kg": (
        "Requested and not delivered",
        lambda s: sum(r.need_kg for r in s.state.regions.values()),
    ),
    "delivered_kg": (
        "Delivered since the start",
        lambda s: sum(r.delivered_kg for r in s.state.regions.values()),
    ),
    "on_the_road_kg": (
        "Loaded and not yet unloaded",
        lambda s: sum(d.left_kg for d in s.state.open_trips.values()),
    ),
    "unmet_kg": (
        "Left out of the schedule",
        lambda s: s.state.schedule.totals.unmet_kg if s.state.schedule else 0,
    ),
    "longest_wait_seconds": (
        "Of any region in need, since its last delivery",
        lambda s: HOUR * max(hours_waited(region, s.clock.now()) for region in s.state.regions.values()),
    ),
    "unreachable_regions": (
        "In need, and cut off",
        lambda s: sum(r.reason == "unreachable" for r in s.state.schedule.regions) if s.state.schedule else 0,
    ),
    "open_trips": ("Dispatched and not yet ended", lambda s: len(s.state.open_trips)),
    "overdue_vehicles": (
        "That should have been heard from",
        lambda s: len(s.state.schedule.overdue) if s.state.schedule else 0,
    ),
    "closed_roads": ("Roads now closed", lambda s: len(s.state.closed_roads())),
    "silent_sensors": (
        "Sources of readings that have stopped",
        lambda s: len(silent_sensors(s.state, s.clock.now())),
    ),
}


def _neediest(service: Service) -> dict[str, float]:
    """A region that a report added goes by its number, since its id is a sender's choice."""
    state = service.state
    added = {region.id: f"added {number}" for number, region in enumerate(state.added_regions, 1)}
    neediest = heapq.nlargest(NEEDIEST, state.regions.items(), key=lambda entry: entry[1].need_kg)
    return {added.get(name, name): region.need_kg for name, region in neediest}


LABELLED: dict[str, tuple[str, str, Callable[[Service], Mapping[str, float]]]] = {
    "region_need_kg": (f"Of the {NEEDIEST} regions that need most", "region", _neediest),
    "vehicles": (
        "By what they are doing",
        "activity",
        lambda s: dict.fromkeys(ACTIVITIES, 0) | Counter(activities(s.state).values()),
    ),
    "stock_kg": (
        "Infinite where a depot has no limit",
        "depot",
        lambda s: {
            name: float("inf") if stock.kg is None else stock.kg for name, stock in s.state.stocks.items()
        },
    ),
}


class Gauges(Collector):
    def __init__(self, node: Node) -> None:
        self._node = node

    def collect(self) -> Iterator[GaugeMetricFamily]:
        node = self._node
        for name, (meaning, read) in PLAIN.items():
            yield _family(name, meaning, {(operation,): read(s) for operation, s in node.services.items()})
        for name, (meaning, label, read_all) in LABELLED.items():
            values = {
                (op, key): value for op, s in node.services.items() for key, value in read_all(s).items()
            }
            yield _family(name, meaning, values, label)
        waiting = {(operation,): len(intake.inbox) for operation, intake in node.intakes.items()}
        yield _family("inbox_messages", "Taken from the broker and not yet in the log", waiting)
        served = {(operation,): operation in node.services for operation in node.operations}
        yield _family("operation_served", "1 where this process plans the operation", served)
        connected = all(link.subscribed for link in node.links)
        yield GaugeMetricFamily("relief_broker_connected", "1 while every MQTT connection is up", connected)


def _family(name: str, meaning: str, values: Mapping[Labels, float], *labels: str) -> GaugeMetricFamily:
    family = GaugeMetricFamily(f"relief_{name}", meaning, labels=["operation", *labels])
    for key, value in values.items():
        family.add_metric(key, value)
    return family
