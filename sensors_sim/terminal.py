"""A vehicle and its terminal: it follows its schedule on the true roads, and reports back."""

from collections.abc import Generator
from typing import Any

import simpy

from planner.model.base import HOUR, MINUTE
from planner.model.scenario import Vehicle
from planner.model.schedule import Stop, Trip, VehicleSchedule
from sensors_sim.ground import Ground, Message, Process
from sensors_sim.roads import Stretch

RETRY_BLOCKED_MINUTES = 10
POSITION_MINUTES = 5
REPAIR_HOURS = (0.5, 3.0)


class Terminal:
    def __init__(self, ground: Ground, vehicle: Vehicle, on_duty: bool) -> None:
        self.vehicle, self.on_duty = vehicle, on_duty
        self.left_at: float | None = None
        self.trips, self._hours = 0, 0.0
        self._ground, self._env, self._place = ground, ground.env, vehicle.depot
        self._node = ground.roads.node_of_site[vehicle.depot]
        self._version, self._position_said_at = 0, self._env.now
        self._orders: dict[str, Trip] = {}
        self._accepted: set[str] = set()
        self._finished: set[str] = set()
        self._dice, self._broken, self._said = ground.dice(vehicle.id), False, 0
        self._news = self._env.event()
        self._env.process(self._work())

    @property
    def hours(self) -> float:
        return self._hours + (0 if self.left_at is None else (self._env.now - self.left_at) / HOUR)

    def receive(self, schedule: VehicleSchedule) -> None:
        if schedule.version <= self._version:
            return
        self._version = schedule.version
        self._orders = {trip.id: trip for trip in schedule.trips if trip.state == "dispatched"}
        for trip_id in self._orders:
            if self.on_duty and trip_id not in self._accepted:
                self._accepted.add(trip_id)
                self._say("accepted", trip=trip_id)
        self._wake()

    def set_duty(self, on_duty: bool) -> None:
        """A vehicle that is out finishes its trip first."""
        self.on_duty = on_duty
        if self.left_at is None:
            self.say_duty()
            self._wake()

    def _wake(self) -> None:
        if not self._news.triggered:
            self._news.succeed()

    def _work(self) -> Process:
        while True:
            self._news = self._env.event()
            trip = next((trip for trip in self._orders.values() if trip.id not in self._finished), None)
            if trip is None or not self.on_duty:
                yield self._news
            elif trip.depart.timestamp() > self._env.now:
                yield self._news | self._env.timeout(trip.depart.timestamp() - self._env.now)
            else:
                self._finished.add(trip.id)
                stock_kg = self._ground.stock_kg[trip.depot]
                if trip.depot != self._place or (stock_kg is not None and stock_kg < trip.load_kg):
                    self._say("refused", trip=trip.id)
                else:
                    yield from self._make(trip)

    def _make(self, trip: Trip) -> Process:
        ground, settings, load_kg = self._ground, self._ground.scenario.settings, trip.load_kg
        ground.move_stock(trip.depot, -load_kg)
        self.left_at = self._env.now
        self.trips += 1
        self._say("departed", trip=trip.id)
        for region in [stop.region for stop in trip.stops if not stop.done]:
            if self._dice.random() < ground.breakdown_chance / len(trip.stops):
                yield from self._break_down()
                break
            stop = self._stop(trip, region)
            if stop and region not in ground.need_kg:
                # A region that somebody else reported is not on this world's map, so the times are trusted.
                yield self._env.timeout(max(0, stop.arrive.timestamp() - self._env.now))
                load_kg -= stop.kg
                self._say("delivered", trip=trip.id, region=region, kg=stop.kg)
            elif stop and (yield from self._drive(trip, region)):
                kg = ground.unload(region, stop.kg)
                load_kg -= kg
                self._say("delivered", trip=trip.id, region=region, kg=kg)
                yield self._env.timeout(settings.service_seconds)
        yield from self._drive(trip, None)
        ground.move_stock(trip.end_depot, load_kg)
        self._hours, self.left_at = self.hours, None
        self._say("returned", trip=trip.id)
        if self._broken or not self.on_duty:
            self._broken = False
            self.say_duty()
        yield self._env.timeout(settings.turnaround_seconds)

    def _break_down(self) -> Process:
        """It is mended where it stands, and takes the rest of its load back."""
        yield self._env.timeout(self._dice.uniform(0, 15) * MINUTE)
        self._broken = True
        self._say("unavailable")
        yield self._env.timeout(self._dice.uniform(*REPAIR_HOURS) * HOUR)

    def _stop(self, trip: Trip, region: str | None) -> Stop | None:
        """The stop as the latest schedule has it, unless that has called it off."""
        stops = self._orders[trip.id].stops if trip.id in self._orders else []
        return next((stop for stop in stops if stop.region == region), None)

    def _drive(self, trip: Trip, region: str | None) -> Generator[simpy.Event, Any, bool]:
        """To a stop, or else home, by the latest route and round any closure. False if it is called off."""
        roads, scenario, target = self._ground.roads, self._ground.scenario, region or trip.end_depot
        if scenario.roads is None:
            yield self._env.timeout(scenario.direct_km(self._place, target) / self.vehicle.speed_kmh * HOUR)
            self._node = roads.node_of_site[target]
        way: list[Stretch] = []
        version = 0
        while self._node != (goal := roads.node_of_site[target]):
            if version != self._version:
                version, stop = self._version, self._stop(trip, region)
                if region and not stop:
                    return False
                route = stop.roads if stop else self._orders.get(trip.id, trip).return_roads
                way = roads.way(self._node, goal, set(route)) or way
            if not way or way[0].road.closed:
                way = roads.way(self._node, goal)
            if way:
                yield self._env.timeout(way[0].road.seconds(self.vehicle.speed_kmh) * way[0].share)
                self._node = way.pop(0).end
            else:
                yield self._env.timeout(RETRY_BLOCKED_MINUTES * MINUTE)
            self._say_position()
        self._place = target
        return True

    def _say_position(self) -> None:
        position = self._ground.roads.positions.get(self._node)
        if position and self._env.now - self._position_said_at >= POSITION_MINUTES * MINUTE:
            self._position_said_at = self._env.now
            self._say("position", lat=position[0], lon=position[1])

    def say_duty(self) -> None:
        if self.on_duty:
            self._say(
                "available",
                **self.vehicle.model_dump(exclude={"id"}, exclude_none=True) | {"depot": self._place},
            )
        else:
            self._say("unavailable")

    def _say(self, event: str, **details: Any) -> None:
        """All but a position is said again until its receipt comes."""
        self._said += 1
        report_id = None if event == "position" else f"{self.vehicle.id} {self._env.now:.0f} {self._said}"
        payload = {"id": report_id, "event": event, "time": self._env.now, **details}
        self._ground.outbox.append(
            Message(self._ground.topics.vehicle_status(self.vehicle.id), payload, report_id)
        )
