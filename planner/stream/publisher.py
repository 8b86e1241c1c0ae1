"""What the planner says over MQTT."""

from planner.model.base import to_time
from planner.model.directions import vehicle_schedules
from planner.model.schedule import Outcome, Receipt, Status
from planner.model.topics import level
from planner.operation.state import State
from planner.stream.clock import Clock
from planner.stream.link import Link
from planner.stream.metrics import Metrics

KINDS_WITH_RECEIPTS = ("demand", "stock")


class Publisher:
    def __init__(self, link: Link, state: State, clock: Clock, metrics: Metrics) -> None:
        self._link, self._state, self._clock, self._metrics = link, state, clock, metrics

    def outcome(
        self, kind: str, source: str, report_id: str | None, outcome: Outcome, reason: str | None
    ) -> None:
        """Count a report, and send its receipt if it gets one."""
        self._metrics.reports.labels(self._state.scenario.name, kind, outcome).inc()
        if outcome == "rejected" or kind in KINDS_WITH_RECEIPTS:
            topic = self._link.topics.receipt(level(source) if kind == "vehicle" else source)
            self._link.publish(topic, Receipt(id=report_id, outcome=outcome, reason=reason).model_dump_json())

    def schedules(self) -> None:
        schedule, topics = self._state.schedule, self._link.topics
        if schedule is None:
            return
        with self._metrics.timed("publish"):
            for vehicle, own in vehicle_schedules(
                self._state.scenario, schedule, self._state.vehicles
            ).items():
                self._link.publish(topics.vehicle_schedule(vehicle), own.model_dump_json(), retain=True)
            self._link.publish(topics.schedule, schedule.model_dump_json(), retain=True)

    def status(self) -> None:
        self._link.publish(self._link.topics.status, self.status_document(online=True), retain=True)

    def status_document(self, online: bool) -> str:
        state, clock = self._state, self._clock
        return Status(
            online=online,
            slot=state.slot,
            time=to_time(clock.now()),
            speed=clock.speed,
            opened=to_time(state.opened),
        ).model_dump_json()
