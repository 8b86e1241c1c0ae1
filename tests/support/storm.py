"""The real decoder, fold and planner against the simulated world, over a network that does its worst.

A seed replays a storm exactly. The storm keeps a ledger of its own to check the state against.
"""

import heapq
import itertools
import json
import random
from collections import Counter

from planner.formats.messages import decode
from planner.model.base import HOUR, MINUTE
from planner.model.events import Entry, SlotClosed, Started
from planner.model.maps.directions import vehicle_schedules
from planner.operation.audit import audit_trail
from planner.operation.fold import fold
from planner.operation.state import State
from planner.planning.planner import Planner
from planner.planning.situation import snapshot
from planner.search.options import SearchOptions
from sensors_sim.script import Request, Script
from sensors_sim.world import World
from tests.support.operation import OPENED
from tests.support.scenarios import depot, region, road, scenario, truck

TICK = 5 * MINUTE
RESEND = 20 * MINUTE
STORM_HOURS, GIVE_UP_HOURS = 10, 200
SKEWS = (0, 0, 0, -30 * MINUTE, 4 * MINUTE, 30 * MINUTE, 10_000 * HOUR)
ISLAND_KG = 700


def stormy_scenario(dice):
    """A ring of roads with some chords, and one region on an island. Depot D0 never runs out."""
    regions = [region(f"R{n}", dice.choice([0, 600, 1500, 3200])) for n in range(dice.randint(2, 5))]
    depots = [depot("D0", 100_000), depot("D1", dice.choice([None, 0, 2000]))]
    places = [site.id for site in regions + depots] + ["J1", "J2"]
    dice.shuffle(places)
    links = [*itertools.pairwise([*places, places[0]]), *(dice.sample(places, 2) for _ in range(3))]
    return scenario(
        [*regions, region("island", ISLAND_KG)],
        [road(f"{a}-{b}-{n}", dice.uniform(2, 20)) for n, (a, b) in enumerate(links)],
        [truck(f"V{n}", f"D{n % 2}", dice.choice([1000, 2500])) for n in range(dice.randint(1, 4))],
        depots,
        {place: (dice.random() / 5, dice.random() / 5) for place in places if dice.random() < 0.7},
        **{flag: dice.random() < 0.3 for flag in ("fuzzy_roads", "depart_on_slot", "reload_anywhere")},
    )


class Storm:
    def __init__(self, seed):
        self.dice = dice = random.Random(seed)
        self.case = case = stormy_scenario(dice)
        mainland = [name for name in case.regions if name != "island"]
        later = [Request(region=dice.choice(mainland), slot=slot, kg=900) for slot in (1, 3, 4, 8)]
        self.world = World(case, Script(later, {}, breakdown_chance=0.2), seed, OPENED, OPENED)
        self.planner, self.state = Planner(case), State.of(case)
        self.options = SearchOptions(generations=1, effort=0.02, seed=seed, threads=1)
        self.now = self.down_until = OPENED
        self.snapshot, self.log, self.search = self.state.dump(), [], None
        self.in_flight, self.order, self.unanswered, self.skews = [], itertools.count(), {}, {}
        self.asked = Counter({name: r.demand_kg for name, r in case.regions.items()})
        self.delivered, self.counted, self.version = Counter(), set(), 0
        self.record(Started(clock_speed=1))

    @property
    def raging(self):
        return self.now < OPENED + STORM_HOURS * HOUR

    def befalls(self, chance):
        return self.raging and self.dice.random() < chance

    def run(self):
        while self.raging or self.unanswered or not self.all_reachable_demand_is_met():
            assert self.now < OPENED + GIVE_UP_HOURS * HOUR, f"still in need: {self.world.ground.need_kg}"
            self.tick()
        truth = Counter()
        for delivery in self.world.ground.deliveries:
            truth[delivery.region] += delivery.kg
        assert {name: r.delivered_kg for name, r in self.state.regions.items()} == {
            name: truth[name] for name in self.case.regions
        }
        assert sum(r.need_kg for r in self.state.regions.values()) == ISLAND_KG

    def all_reachable_demand_is_met(self):
        return sum(self.world.ground.need_kg.values()) == ISLAND_KG

    def tick(self):
        was_raging, self.now = self.raging, self.now + TICK
        if was_raging and not self.raging:
            self.calm_down()
        for message in self.world.advance(self.now):
            self.send(message)
        for message, sent_at in list(self.unanswered.values()):
            if self.now - sent_at >= RESEND:
                self.send(message)
        if self.befalls(0.03):
            self.crash()
        if self.now >= self.down_until:
            self.serve()

    def calm_down(self):
        """Readings get no receipt, so what the storm took is said again."""
        ground = self.world.ground
        ground.breakdown_chance, self.in_flight = 0, []
        ground.report("crew", "road", [{"road": n, "closed": r.closed} for n, r in ground.roads.items()])
        ground.env.process(self.roll_call())
        self.publish()

    def roll_call(self):
        """A report from a clock that ran ahead counts from its arrival, and may have undone a later one."""
        yield self.world.ground.env.timeout(HOUR)
        for terminal in self.world.terminals.values():
            terminal.set_duty(True)

    def transmit(self, receive, *arguments):
        for _ in range(0 if self.befalls(0.15) else 1 + self.befalls(0.15)):
            delay = self.dice.expovariate(1 / (30 * MINUTE)) if self.befalls(0.3) else 0
            heapq.heappush(self.in_flight, (self.now + delay, next(self.order), receive, arguments))

    def send(self, message):
        if message.receipt_id:
            self.unanswered[message.receipt_id] = (message, self.now)
        skew = self.skews.setdefault(message.topic, self.dice.choice(SKEWS)) * self.raging
        entries = message.payload if isinstance(message.payload, list) else [message.payload]
        payload = json.dumps([entry | {"time": entry["time"] + skew} for entry in entries])
        self.transmit(self.hear, message.topic.removeprefix(self.world.ground.topics.root), payload.encode())

    def crash(self):
        state = State.restored(self.case, self.snapshot)
        for entry in self.log:
            fold(state, entry)
        assert state == self.state, "a restart changed the state"
        self.state, self.search, self.down_until = state, None, self.now + self.dice.uniform(0, 2 * HOUR)
        self.publish()

    def serve(self):
        while self.in_flight and self.in_flight[0][0] <= self.now:
            *_, receive, arguments = heapq.heappop(self.in_flight)
            receive(*arguments)
        if (slot := int((self.now - OPENED) // HOUR)) > self.state.slot:
            self.record(SlotClosed(slot=slot, slot_start=OPENED + slot * HOUR, plan_from=self.now))
        if self.state.plan_due and not self.search:
            self.search = self.planner.plan(snapshot(self.state), self.options)
        if self.search and not self.befalls(0.4):  # otherwise news comes in while it runs
            plan, self.search = self.search, None
            if self.record(plan) == "accepted":
                self.check_schedule()
                self.publish()
        if self.befalls(0.1):
            self.snapshot, self.log = self.state.dump(), []
        self.check_trips()

    def hear(self, topic, payload):
        source, kind, reports, refusals = decode(topic, payload)
        assert not refusals
        for report in reports:
            outcome = self.record(report, source)
            assert outcome != "rejected", report
            if report.wants_receipt:
                self.transmit(self.unanswered.pop, report.id, None)
            if report.id not in self.counted and (kind == "demand" or getattr(report, "kg", 0)):
                self.counted.add(report.id)
                if kind != "stock":
                    (self.asked if kind == "demand" else self.delivered)[report.region] += report.kg
            if kind != "road":
                self.check_amounts()

    def record(self, event, source=""):
        self.log.append(Entry(self.now, event, source))
        return fold(self.state, self.log[-1])[0]

    def publish(self):
        if self.state.schedule:
            for vehicle, own in vehicle_schedules(self.case, self.state.schedule, self.case.vehicles).items():
                self.transmit(self.world.receive, vehicle, own)

    def check_amounts(self):
        for name, known in self.state.regions.items():
            assert (known.requested_kg, known.delivered_kg) == (self.asked[name], self.delivered[name])

    def check_trips(self):
        away = [d.trip.vehicle for d in self.state.open_trips.values() if d.under_way]
        assert len(away) == len(set(away)), "a vehicle is on two trips"
        kg = Counter()
        for line in audit_trail(self.state):
            kg[line.event] += line.kg
        assert kg["sent"] == kg["delivered"] + kg["brought back"] + kg["stranded"] + kg["on the road"]

    def check_schedule(self):
        state, self.version = self.state, self.version + 1
        assert state.version == self.version
        waiting = [d for d in state.open_trips.values() if not d.under_way]
        for name, stock in state.stocks.items():
            loads = sum(d.trip.load_kg for d in waiting if d.trip.depot == name)
            assert stock.kg is None or loads <= stock.kg, "stock is overdrawn"
        for name, known in state.regions.items():
            coming = [
                (s.kg, d.under_way)
                for d in state.open_trips.values()
                for s in d.stops_ahead
                if s.region == name
            ]
            if not all(under_way for _, under_way in coming):
                assert sum(kg for kg, _ in coming) <= known.need_kg, "a load is sent twice"
        for vehicle in self.case.vehicles:
            own = [trip for trip in state.schedule.trips if trip.vehicle == vehicle]
            assert all(a.return_ <= b.depart for a, b in itertools.pairwise(own)), "trips overlap"
