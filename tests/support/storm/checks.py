"""What must hold of the planner's state."""

import itertools
from collections import Counter

from planner.model.goods import Goods, cargo, total
from planner.operation import stock
from planner.operation.audit import audit_trail
from planner.operation.ledger import MOVES
from tests.support.storm import doubt

# At any moment.


def each_amount_counts_once(storm):
    kg = Counter()
    for word in storm.words:
        if word.outcome and "region" in word.entry:
            kg[word.kind, word.region] += word.kg
    for name, region in storm.case.regions.items():
        heard = +cargo(region.demand_kg + kg["demand", name]), cargo(kg["delivered", name])
        booked = storm.state.requested(name), storm.state.delivered(name)
        assert booked == heard, f"{name} has asked for and got {booked}, and the reports say {heard}"


def no_vehicle_is_on_two_trips(storm):
    away = [d.trip.vehicle for d in storm.state.open_trips.values() if d.under_way]
    assert len(away) == len(set(away)), f"a vehicle is on two trips: {away}"


# Whenever every report is in, against the world's truth.


def regions_are_true(storm):
    ground, state = storm.ground, storm.state
    for name in ground.needs:
        asked, used = (
            total(a.goods for a in of if a.region == name) for of in (ground.requests, ground.deliveries)
        )
        booked, true = (state.requested(name), state.delivered(name)), (asked, used + ground.surplus[name])
        assert booked == true, f"{name} has asked for and got {booked}, and in truth {true}"
        assert state.need(name) == ground.needs[name] or doubt.about_surplus(storm, name), (
            f"{name} needs {state.need(name)}, and in truth {ground.needs[name]}"
        )


def loads_are_true(storm):
    for trip, booked, true in _wrong_loads(storm):
        assert doubt.about_vehicle(storm, trip.vehicle), f"{trip.id} carries {booked}, and in truth {true}"


def stock_is_true(storm):
    unsettled = set(storm.ground.loading.values())
    for trip, *_ in _wrong_loads(storm):  # which has a check of its own
        unsettled.add(trip.end_depot)
    for depot in sorted(set(storm.field.depots) - unsettled):
        booked, true = storm.state.stock(depot), storm.ground.shelves[depot]
        assert +booked == true or doubt.about_stock(storm, depot), (
            f"{depot} holds {booked}, and in truth {true}"
        )


def vehicles_are_where_they_are(storm):
    for name, driver in storm.world.drivers.items():
        known = storm.state.vehicles[name]
        if driver.left_at is None and not doubt.about_vehicle(storm, name):
            believed = known.on_duty.value, known.spec.depot
            assert believed == (True, driver.site), (
                f"{name} is {believed}, and in truth ready at {driver.site}"
            )


def closures_are_true(storm):
    true = {name for name, road in storm.ground.roads.items() if road.closed}
    for road in sorted(true ^ storm.state.closed_roads()):
        assert doubt.about_road(storm, road), f"{road} is in truth {'closed' if road in true else 'open'}"


def _wrong_loads(storm):
    for name, trip in storm.trips.items():
        true = Goods() if name in storm.ground.loading else storm.ground.aboard.get(name, Goods())
        if (booked := storm.state.aboard(name)) != true:
            yield trip, booked, true


# Of a plan that has just come into force.


def stock_is_not_overdrawn(storm):
    state = storm.state
    for depot in storm.case.depots:
        loads = total(d.load for d in state.open_trips.values() if not d.under_way and d.trip.depot == depot)
        assert loads <= state.stock(depot) + stock.on_the_trucks(state, depot), f"{depot} is overdrawn"


def no_more_is_expected_than_is_aboard(storm):
    for name, dispatch in storm.state.open_trips.items():
        ahead = total(stop.goods for stop in dispatch.stops_ahead)
        assert not dispatch.under_way or ahead <= storm.state.aboard(name), f"{name} lacks {ahead}"


def no_load_is_sent_twice(storm):
    stops = [(stop, d.under_way) for d in storm.state.open_trips.values() for stop in d.stops_ahead]
    for name in {stop.region for stop, under_way in stops if stop.goods and not under_way}:
        coming = total(stop.goods for stop, _ in stops if stop.region == name)
        assert coming <= storm.state.need(name), f"{name} is sent {coming}, which is more than it needs"


def trips_do_not_overlap(storm):
    for vehicle in storm.case.vehicles:
        own = [trip for trip in storm.state.schedule.trips if trip.vehicle == vehicle]
        assert all(a.return_ <= b.depart for a, b in itertools.pairwise(own)), f"{vehicle}'s trips overlap"


# At the end.


def the_trail_comes_to_the_books(storm):
    kg = Counter()
    for line in audit_trail(storm.state):
        for account, sign in zip(MOVES.get(line.event, ()), (-1, 1), strict=False):
            kg[account, line.site] += sign * line.kg
    for depot in storm.field.depots:
        assert kg["depot", depot] == storm.state.stock_kg(depot), f"the trail is out at {depot}"
    for name in storm.case.regions:
        delivered_kg = storm.state.kg(storm.state.delivered(name))
        assert kg["region", name] + kg["surplus", name] == delivered_kg, f"the trail is out at {name}"


ALWAYS = [each_amount_counts_once, no_vehicle_is_on_two_trips]
WHEN_ALL_IS_HEARD = [
    regions_are_true,
    loads_are_true,
    stock_is_true,
    vehicles_are_where_they_are,
    closures_are_true,
]
OF_A_PLAN = [
    stock_is_not_overdrawn,
    no_more_is_expected_than_is_aboard,
    no_load_is_sent_twice,
    trips_do_not_overlap,
]
AT_THE_END = [the_trail_comes_to_the_books]
