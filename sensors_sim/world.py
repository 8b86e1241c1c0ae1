"""The whole simulated world. It has no clock or socket: it is told the time, and hands back messages."""

from itertools import count

from planner.model.base import HOUR
from planner.model.scenario import Scenario
from planner.model.schedule import VehicleSchedule
from sensors_sim import reporters
from sensors_sim.disaster import Disaster
from sensors_sim.ground import Ground, Message, Process
from sensors_sim.script import Script
from sensors_sim.tally import Tally
from sensors_sim.terminal import Terminal


class World:
    def __init__(self, scenario: Scenario, script: Script, seed: int, opened: float, now: float) -> None:
        self.ground = ground = Ground(scenario, seed, opened, now)
        ground.breakdown_chance = script.breakdown_chance
        self.terminals = {
            name: Terminal(ground, vehicle, on_duty=True) for name, vehicle in scenario.vehicles.items()
        }
        self._disaster = Disaster(ground)
        self._requested_kg = sum(ground.need_kg.values()) + sum(request.kg for request in script.requests)
        ground.env.process(self._rota(script))
        ground.env.process(reporters.road_sensors(ground, self._disaster))
        ground.env.process(reporters.casualty_reporters(ground))
        ground.env.process(reporters.demand_reporters(ground, script.requests))
        ground.env.process(reporters.storekeepers(ground))

    def advance(self, to: float) -> list[Message]:
        if to > self.ground.env.now:
            self.ground.env.run(until=to)
        messages, self.ground.outbox = self.ground.outbox, []
        return messages

    def receive(self, vehicle: str, schedule: VehicleSchedule) -> None:
        if vehicle in self.terminals:
            self.terminals[vehicle].receive(schedule)

    def tally(self) -> Tally:
        ground, fleet = self.ground, self.terminals.values()
        delivered_kg = sum(delivery.kg for delivery in ground.deliveries)
        ended = (
            ground.deliveries[-1].time
            if ground.deliveries and delivered_kg == self._requested_kg
            else ground.env.now
        )
        return Tally(
            requested_kg=self._requested_kg,
            delivered_kg=delivered_kg,
            hours=(ended - ground.opened) / HOUR,
            trips=sum(terminal.trips for terminal in fleet),
            vehicle_hours=sum(terminal.hours for terminal in fleet),
            cost=sum(terminal.hours * terminal.vehicle.cost_per_hour for terminal in fleet),
            aftershocks=self._disaster.aftershocks,
            closures=self._disaster.closures,
        )

    def _rota(self, script: Script) -> Process:
        """The last slot's fleet stays on duty."""
        for slot, groups in script.fleet.items():
            yield self.ground.just_before(slot)
            for (depot, kind), wanted in groups.items():
                self._staff(depot, kind, wanted)

    def _staff(self, depot: str, kind: str, wanted: int) -> None:
        group = [t for t in self.terminals.values() if (t.vehicle.depot, t.vehicle.type) == (depot, kind)]
        group += [self._recruit(depot, kind) for _ in range(wanted - len(group))]
        # Those on duty stay first, and of them those that are out.
        group.sort(key=lambda terminal: (not terminal.on_duty, terminal.left_at is None))
        for place, terminal in enumerate(group):
            if terminal.on_duty != (place < wanted):
                terminal.set_duty(place < wanted)

    def _recruit(self, depot: str, kind: str) -> Terminal:
        model = next(vehicle for vehicle in self.ground.scenario.vehicles.values() if vehicle.type == kind)
        name = next(name for n in count(1) if (name := f"{depot}-{kind}-{n}") not in self.terminals)
        self.terminals[name] = Terminal(
            self.ground, model.model_copy(update={"id": name, "depot": depot}), on_duty=False
        )
        return self.terminals[name]
