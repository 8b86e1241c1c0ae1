"""Those in the field who only a storm brings out. Each changes the world's truth, and reports it."""

import itertools
from typing import NamedTuple

from planner.model.base import HOUR, MINUTE
from planner.model.goods import CARGO, Goods
from sensors_sim.ground import amount
from tests.support.storm.case import DAILY, ISLAND


class Count(NamedTuple):
    """What the planner cannot see of one."""

    id: str
    item: str
    loading: list[str]  # the trips whose loads were off the shelf, and had not left
    spoilt: bool


class Field:
    def __init__(self, ground, until):
        self.ground, self.until, self.dice = ground, until, ground.dice("field")
        self.depots = [name for name, depot in ground.scenario.depots.items() if depot.stock_kg is not None]
        self.item_dice = ground.dice("items")
        self.counts = {depot: [] for depot in self.depots}
        self.ids = map("#{}".format, itertools.count())
        self.every(2 * HOUR, self.ask)
        self.every(3 * HOUR, self.cancel)
        self.every(3 * HOUR, self.receive)
        self.every(2 * HOUR, lambda: ground.env.process(self.flood()))
        # A count would hide an earlier error, so some depots have few or none.
        for depot in self.depots:
            gap = self.dice.choice([40 * MINUTE, 3 * HOUR, 100 * HOUR])
            self.every(gap, lambda depot=depot: self.count(depot, self.item(), self.dice.random() < 0.15))

    def every(self, mean_seconds, act):
        def repeat(env):
            while env.now + (gap := self.dice.expovariate(1 / mean_seconds)) < self.until:
                yield env.timeout(gap)
                act()

        self.ground.env.process(repeat(self.ground.env))

    def region(self):
        return self.dice.choice([name for name in self.ground.needs if name != ISLAND])

    def item(self):
        return self.item_dice.choice(list(self.ground.scenario.items))

    def some(self, kg):
        """Of any item."""
        item = self.item()
        return item, kg if item == CARGO else kg // 60

    def ask(self):
        self.demand(self.region(), *self.some(self.dice.choice([300, 900, 2000])))

    def cancel(self):
        """Not of what may have lapsed, since nobody in the field knows how much of that is on file."""
        region, item = self.region(), self.item()
        lapses = item == DAILY and self.ground.scenario.regions[region].needs_per_day
        if not lapses and (need := self.ground.needs[region][item]):
            self.demand(region, item, -self.dice.choice([need, self.dice.randint(1, need)]))

    def demand(self, region, item, quantity):
        self.ground.request(region, Goods({item: quantity}))
        self.tell("camps", "demand", region=region, **amount(item, quantity))

    def receive(self):
        depot, (item, quantity) = self.dice.choice(self.depots), self.some(self.dice.choice([500, 3000]))
        self.ground.shelves[depot] += Goods({item: quantity})
        self.tell(depot, "stock", depot=depot, **amount(item, quantity, received=True))

    def count(self, depot, item, spoilt=False):
        ground = self.ground
        ground.shelves[depot] -= Goods({item: self.dice.randint(1, 800 if item == CARGO else 15) * spoilt})
        loading = [trip for trip, at in ground.loading.items() if at == depot and ground.aboard[trip][item]]
        report_id = self.tell(depot, "stock", depot=depot, **amount(item, ground.shelves[depot][item]))
        self.counts[depot].append(Count(report_id, item, loading, spoilt))

    def tell(self, source, kind, **entry):
        self.ground.report_until_receipt(source, kind, id=(report_id := next(self.ids)), **entry)
        return report_id

    def flood(self):
        """One source holds the road closed throughout, while a gauge says what it sees."""
        road = self.dice.choice(list(self.ground.roads.values()))
        if road.closed:
            return
        holder, road.closed = self.dice.choice(["police", "upper-gauge"]), True
        for source, closed in [(holder, True), ("gauge", self.dice.random() < 0.5), ("gauge", False)]:
            self.tell_of(road.spec.id, source, closed)
            yield self.ground.env.timeout(self.dice.uniform(10, 60) * MINUTE)
        road.closed = False
        self.tell_of(road.spec.id, self.dice.choice([holder, "police"]), False)

    def tell_of(self, road, source, closed):
        self.ground.report(source, "road", [{"road": road, "closed": closed, "automatic": "gauge" in source}])
