"""What Prometheus scrapes. No label takes a value that a sender chooses."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

from planner.operation.state import State

STAGE_BUCKETS = (0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300)
STATE_GAUGES: dict[str, tuple[str, Callable[[State], float]]] = {
    "slot": ("The slot now running", lambda state: state.slot),
    "schedule_version": ("The version of the schedule in force", lambda state: state.version),
    "outstanding_kg": (
        "Requested and not yet delivered",
        lambda s: sum(r.need_kg for r in s.regions.values()),
    ),
    "delivered_kg": ("Delivered since the start", lambda s: sum(r.delivered_kg for r in s.regions.values())),
    "unmet_kg": (
        "Left out of the schedule in force",
        lambda s: s.schedule.totals.unmet_kg if s.schedule else 0,
    ),
    "open_trips": ("Trips dispatched and not yet ended", lambda state: len(state.open_trips)),
    "vehicles_on_duty": (
        "Vehicles that may be given trips",
        lambda s: sum(v.on_duty.value for v in s.vehicles.values()),
    ),
    "overdue_vehicles": (
        "Vehicles that should have been heard from",
        lambda s: len(s.schedule.overdue) if s.schedule else 0,
    ),
    "closed_roads": ("Roads now closed", lambda state: len(state.closed_roads())),
}


class Metrics:
    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        ProcessCollector(namespace="relief", registry=self.registry)
        self.reports = Counter(
            "relief_reports",
            "Reports, by what became of them",
            ["operation", "kind", "outcome"],
            registry=self.registry,
        )
        self.plans = Counter(
            "relief_plans",
            "Searches, by what became of their plan",
            ["operation", "outcome"],
            registry=self.registry,
        )
        self.connected = Gauge(
            "relief_broker_connected", "1 while subscribed to the broker", registry=self.registry
        )
        self._stages = Histogram(
            "relief_stage_seconds",
            "Time spent in each stage",
            ["stage"],
            buckets=STAGE_BUCKETS,
            registry=self.registry,
        )
        self._gauges = {
            name: Gauge(f"relief_{name}", meaning, ["operation"], registry=self.registry)
            for name, (meaning, _) in STATE_GAUGES.items()
        }

    def timed(self, stage: str) -> AbstractContextManager[object]:
        return self._stages.labels(stage).time()

    def observe(self, state: State) -> None:
        for name, (_, read) in STATE_GAUGES.items():
            self._gauges[name].labels(state.scenario.name).set(read(state))
