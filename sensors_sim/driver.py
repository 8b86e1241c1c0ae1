"""A driver, who follows the latest schedule and reports back."""

from planner.model.base import HOUR, MINUTE
from planner.model.goods import Goods
from planner.model.scenario import Vehicle
from planner.model.schedule import Stop, Trip, VehicleSchedule
from sensors_sim.ground import Ground, Process
from sensors_sim.terminal import Terminal
from sensors_sim.truck import Truck

REPAIR_HOURS = (0.5, 3.0)


class Driver:
    def __init__(self, ground: Ground, vehicle: Vehicle, on_duty: bool) -> None:
        self.vehicle, self.on_duty = vehicle, on_duty
        self.left_at: float | None = None
        self.trips, self._hours = 0, 0.0
        self._ground, self._env, self._dice = ground, ground.env, ground.dice(vehicle.id)
        self._terminal = Terminal(ground, vehicle.id)
        self._truck = Truck(ground, vehicle, self._terminal)
        self._taken_up: set[str] = set()
        self._visited: set[str] = set()  # on this trip
        self._broken = False
        self._env.process(self._work())

    @property
    def site(self) -> str:
        return self._truck.site

    @property
    def hours(self) -> float:
        return self._hours + (0 if self.left_at is None else (self._env.now - self.left_at) / HOUR)

    def receive(self, schedule: VehicleSchedule) -> None:
        self._terminal.receive(schedule, accept=self.on_duty)

    def set_duty(self, on_duty: bool) -> None:
        """A vehicle that is out finishes its trip first."""
        self.on_duty = on_duty
        if self.left_at is None:
            self._say_duty()
            self._terminal.ring()

    def _say_duty(self) -> None:
        if self.on_duty:
            columns = self.vehicle.model_dump(exclude={"id"}, exclude_none=True)
            self._terminal.say("available", **columns | {"depot": self.site})
        else:
            self._terminal.say("unavailable")

    def _befalls(self, chance: float) -> bool:
        return chance > 0 and self._dice.random() < chance

    def _work(self) -> Process:
        terminal = self._terminal
        while True:
            trip = next((trip for trip in terminal.trips.values() if trip.id not in self._taken_up), None)
            if trip is None or not self.on_duty:
                yield terminal.news()
            elif trip.depart.timestamp() > self._env.now:
                yield terminal.news() | self._env.timeout(trip.depart.timestamp() - self._env.now)
            else:
                self._taken_up.add(trip.id)
                if trip.depot != self.site or trip.load - self._ground.shelves[trip.depot]:
                    terminal.say("refused", trip=trip.id)
                elif self._befalls(self._ground.mishaps.no_show):
                    while trip.id in terminal.trips:
                        yield terminal.news()
                else:
                    yield from self._load_and_go(trip)

    def _load_and_go(self, trip: Trip) -> Process:
        ground = self._ground
        ground.load(trip)
        if minutes := ground.mishaps.loading_minutes:
            ground.loading[trip.id] = trip.depot
            yield self._env.timeout(self._dice.uniform(0, minutes) * MINUTE)
            del ground.loading[trip.id]
        if trip.id not in self._terminal.trips:
            ground.put_back(trip.id, trip.depot)
            return
        self.left_at, self._visited = self._env.now, set()
        self.trips += 1
        self._terminal.say("departed", trip=trip.id)
        yield from self._make(trip)
        ground.put_back(trip.id, trip.end_depot)
        self._hours, self.left_at = self.hours, None
        if not (self._broken and self._befalls(ground.mishaps.towed)):
            self._terminal.say("returned", trip=trip.id)
        if self._broken or not self.on_duty:
            self._broken = False
            self._say_duty()
        yield self._env.timeout(ground.scenario.settings.turnaround_seconds)

    def _make(self, trip: Trip) -> Process:
        """Until it is home. Any new schedule may change where it goes next."""
        terminal = self._terminal

        def way_home() -> list[str] | None:
            return (
                None if self._next_stop(trip) or terminal.says_wait(trip.id) else terminal.way_home(trip.id)
            )

        while not self._broken:
            if stop := self._next_stop(trip):
                if self._befalls(self._ground.mishaps.breakdown / len(trip.stops)):
                    yield from self._break_down()
                else:
                    yield from self._serve(trip, stop)
            elif terminal.says_wait(trip.id):
                yield terminal.news()
            elif (yield from self._truck.drive(trip.end_depot, way_home)):
                return
        yield from self._truck.drive(trip.end_depot)

    def _next_stop(self, trip: Trip) -> Stop | None:
        stops = latest.stops if (latest := self._terminal.trips.get(trip.id)) else []
        return next((stop for stop in stops if not stop.done and stop.region not in self._visited), None)

    def _serve(self, trip: Trip, stop: Stop) -> Process:
        def as_it_stands() -> Stop | None:
            latest = self._next_stop(trip)
            return latest if latest and latest.region == stop.region else None

        if stop.region not in self._ground.needs:
            # A region that somebody else reported is not on this world's map, so the times are trusted.
            yield self._env.timeout(max(0, stop.arrive.timestamp() - self._env.now))
            self._unload(trip, stop.region, stop.goods)
            return
        if self._befalls(self._ground.mishaps.diversion) and (elsewhere := self._elsewhere(stop)):
            yield from self._truck.drive(elsewhere)
            self._unload(trip, elsewhere, stop.goods)
        else:
            arrived = yield from self._truck.drive(
                stop.region, lambda: s.roads if (s := as_it_stands()) else None
            )
            if not (arrived and (latest := as_it_stands())):
                return
            self._unload(trip, stop.region, latest.goods)
        yield self._env.timeout(self._ground.scenario.settings.service_seconds)

    def _elsewhere(self, stop: Stop) -> str | None:
        region = self._dice.choice(list(self._ground.needs))
        return (
            region if region not in {stop.region, *self._visited} and self._truck.can_reach(region) else None
        )

    def _unload(self, trip: Trip, region: str, goods: Goods) -> None:
        if self._befalls(self._ground.mishaps.short_delivery):
            goods = Goods({item: self._dice.randint(0, quantity) for item, quantity in goods.items()})
        self._visited.add(region)
        kg = self._ground.scenario.weight_kg(self._ground.unload(trip.id, region, goods))
        self._terminal.say("delivered", trip=trip.id, region=region, kg=kg)

    def _break_down(self) -> Process:
        """It is worked on where it stands. Then it goes on, or takes the rest of its load back."""
        yield self._env.timeout(self._dice.uniform(0, 15) * MINUTE)
        self._terminal.say("unavailable")
        yield self._env.timeout(self._dice.uniform(*REPAIR_HOURS) * HOUR)
        self._broken = not self._befalls(self._ground.mishaps.mended)
        if not self._broken:
            self._terminal.say("available")
