"""Validates and prices a plan in plain Python, from the published times and roads alone.

It shares no code with the solvers or the path finding, so a fault in them cannot hide here too.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from planner.model.base import HOUR
from planner.model.goods import Goods, total
from planner.model.hours import Hours
from planner.model.maps.road_map import OnRoad, Spot
from planner.model.schedule import RegionSummary, Totals, Trip
from planner.planning.situation import Situation

# Published times are rounded to the second, and the solvers add distances in float32.
SLACK_SECONDS = 2.0


class InvalidPlan(Exception):
    """A plan breaks a rule. That is a fault in the planner, never in its input."""


def price(situation: Situation, trips: Sequence[Trip], regions: Sequence[RegionSummary]) -> Totals:
    scenario, needs, prices = situation.scenario, situation.needs, situation.scenario.prices
    hours, cost = (
        [_hours_worked(situation, t, t.depart.timestamp(), t.return_.timestamp()) for t in trips],
        0.0,
    )
    for worked, trip in zip(hours, trips, strict=True):
        vehicle, km = situation.vehicles[trip.vehicle], sum(stop.km for stop in trip.stops) + trip.return_km
        cost += worked * vehicle.cost_per_hour + km * vehicle.cost_per_km
    waiting = sum(
        needs[stop.region].priority
        * scenario.worth(stop.goods)
        / 1000
        * max(0, stop.arrive.timestamp() - situation.start)
        / HOUR
        for trip in trips
        for stop in trip.stops
        if not stop.done
    )
    unmet = sum(region.priority * scenario.worth(region.unmet) / 1000 for region in regions)
    return Totals(
        score=round(
            cost + prices.vehicle_hour * sum(hours) + prices.waiting * waiting + prices.unmet * unmet, 6
        ),
        waiting=round(waiting, 6),
        cost=round(cost, 6),
        vehicle_hours=round(sum(hours), 6),
        unmet_kg=sum(region.unmet_kg for region in regions),
    )


def _hours_worked(situation: Situation, trip: Trip, since: float, until: float) -> float:
    """With waiting, and without a night's rest."""
    if not situation.scenario.settings.overnight:
        return (until - since) / HOUR
    return (
        situation.scenario.working_hours(situation.vehicles[trip.vehicle]).seconds_open(since, until) / HOUR
    )


def _is_open(hours: Hours, time: float) -> bool:
    return hours.opens(time - SLACK_SECONDS) <= time + SLACK_SECONDS


def _loads(trip: Trip) -> list[tuple[str, Goods]]:
    return [(stop.region, stop.goods) for stop in trip.stops]


@dataclass
class Checker:
    situation: Situation
    effective_km: Callable[[str], float]  # of a road, by id
    matrix_hours: Callable[[str, str, float], float]  # for planned trips that list no roads

    def check(self, trips: Sequence[Trip], regions: Sequence[RegionSummary]) -> Totals:
        """The plan's totals. Raises InvalidPlan with every rule that it breaks."""
        faults = [f"{trip.id} {fault}" for trip in trips for fault in self._trip_faults(trip)]
        faults = faults or [
            *self._fleet_faults(trips),
            *self._stock_faults(trips),
            *self._need_faults(trips, regions),
            *self._split_faults(trips),
        ]
        if faults:
            raise InvalidPlan("; ".join(faults))
        return price(self.situation, trips, regions)

    def _under_way(self, trip: Trip) -> bool:
        return trip.id in self.situation.held and self.situation.held[trip.id].under_way

    def _trip_faults(self, trip: Trip) -> Iterator[str]:
        vehicle, held = self.situation.vehicles.get(trip.vehicle), self.situation.held.get(trip.id)
        if vehicle is None:
            yield "uses a vehicle that is not on duty"
            return
        if not trip.stops or any(stop.region not in self.situation.needs for stop in trip.stops):
            yield "should stop at one or more regions"
            return
        ahead = [stop for stop in trip.stops if not stop.done]
        moves_depot = trip.end_depot != trip.depot and len(ahead) == 1
        if any(stop.kg < (0 if moves_depot else 1) for stop in ahead):
            yield "stops with nothing to unload"
        if len({stop.region for stop in trip.stops}) < len(trip.stops):
            yield "stops twice at one region"
        yield from (
            f"drives the closed road {road}" for road in trip.roads_ahead if road in self.situation.closed
        )
        if held and (
            trip.vehicle != held.trip.vehicle or not (held.under_way or _loads(trip) == _loads(held.trip))
        ):
            yield "has changed since it was dispatched"
        if (trip.state == "dispatched") != (
            bool(held) or (trip.depart.timestamp() < self.situation.next_boundary and not trip.awaits_stock)
        ):
            yield f"should not be {trip.state}"
        # A trip under way is a fact. It may be late, and where its vehicle is now is only estimated.
        if self._under_way(trip):
            if total(stop.goods for stop in trip.stops if not stop.done) - self.situation.aboard[trip.id]:
                yield "is to deliver more than it has aboard"
            return
        yield from self._load_faults(trip)
        may_end_at = (
            self.situation.stock if self.situation.scenario.settings.reload_anywhere else [trip.depot]
        )
        if trip.end_depot not in may_end_at:
            yield f"may not end at {trip.end_depot}"
            return
        yield from self._time_faults(trip, vehicle.speed_kmh)
        yield from self._hours_faults(trip)

    def _load_faults(self, trip: Trip) -> Iterator[str]:
        scenario, vehicle, load = self.situation.scenario, self.situation.vehicles[trip.vehicle], trip.load
        if max(trip.load_kg, scenario.exact_kg(load) - 1e-3) > vehicle.capacity_kg:
            yield "is over its vehicle's capacity"
        if vehicle.volume_m3 and scenario.volume_m3(load) > vehicle.volume_m3 + 1e-6:
            yield "is over its vehicle's volume"
        if vehicle.carries and (barred := load.keys() - vehicle.carries):
            yield f"carries {min(barred)}, which its vehicle may not"
        for stop in trip.stops:
            if stop.kg != scenario.weight_kg(stop.goods):
                yield f"has the wrong weight at {stop.region}"
            if not vehicle.serves(scenario.regions[stop.region]):
                yield f"stops at {stop.region}, which its vehicle does not serve"

    def _hours_faults(self, trip: Trip) -> Iterator[str]:
        situation, vehicle = self.situation, self.situation.vehicles[trip.vehicle]
        hours, (not_before, not_after) = (
            situation.scenario.working_hours(vehicle),
            situation.scenario.bounds(vehicle, situation.opened),
        )
        depart, back = trip.depart.timestamp(), trip.return_.timestamp()
        for site, time in [(trip.depot, depart), *((s.region, s.arrive.timestamp()) for s in trip.stops)]:
            if not (_is_open(situation.hours_of(site), time) and _is_open(hours, time)):
                yield f"is at {site} out of hours"
        if not situation.scenario.settings.overnight and back > hours.span_at(depart)[1] + SLACK_SECONDS:
            yield "is out after its vehicle's hours"
        if depart < not_before - SLACK_SECONDS or back > not_after + SLACK_SECONDS:
            yield "is out while its vehicle is not available"
        longest = vehicle.max_trip_hours
        if longest and _hours_worked(situation, trip, depart, back) > longest + 2 * SLACK_SECONDS / HOUR:
            yield "is longer than its vehicle's longest trip"

    def _time_faults(self, trip: Trip, speed_kmh: float) -> Iterator[str]:
        situation, settings = self.situation, self.situation.scenario.settings
        site, clock, service = trip.depot, trip.depart.timestamp(), 0.0
        if clock < (situation.slot_start if trip.id in situation.held else situation.start):
            yield "leaves before the plan starts"
        if settings.depart_on_slot and (clock - situation.slot_start) % settings.slot_seconds:
            yield "leaves between two boundaries"
        if trip.stops[-1].arrive.timestamp() > situation.horizon + SLACK_SECONDS:
            yield "arrives beyond the horizon"
        legs = [(stop.region, stop.roads, stop.arrive) for stop in trip.stops]
        for target, roads, arrive in [*legs, (trip.end_depot, trip.return_roads, trip.return_)]:
            hours = self._driving_hours(site, target, roads, speed_kmh)
            if hours is None and trip.state == "planned" and not trip.roads_ahead:
                hours = self.matrix_hours(site, target, speed_kmh)
            if hours is None:
                yield f"has no path from {site} to {target}"
            else:
                waited = (_hours_worked(situation, trip, clock, arrive.timestamp()) - hours) * HOUR - service
                may_wait = target in situation.needs and not situation.hours_of(target).always
                if waited < -SLACK_SECONDS or (waited > SLACK_SECONDS and not may_wait):
                    yield f"has the wrong time at {target}"
            site, clock = target, arrive.timestamp()
            service = situation.scenario.service_seconds(site) if site in situation.needs else 0

    def _driving_hours(self, origin: str, target: str, road_ids: list[str], speed_kmh: float) -> float | None:
        """Follows the roads. From a spot on a road either way may be meant, so both are tried."""
        scenario = self.situation.scenario
        if scenario.roads is None:
            return scenario.direct_km(origin, target) / speed_kmh
        hours_to, end = {scenario.spots[origin]: 0.0}, scenario.spots[target]
        for number, name in enumerate(road_ids, 1):
            road = scenario.roads[name]
            whole_hours = self.effective_km(name) / min(speed_kmh, road.speed_kmh)
            along: dict[Spot, float] = {road.origin: 0.0, road.target: 1.0}
            along |= {
                spot: spot.along
                for spot in (*hours_to, end)
                if isinstance(spot, OnRoad) and spot.road == name
            }
            onward: dict[Spot, float] = {}
            for spot in hours_to.keys() & along.keys():
                for stop in [end] if number == len(road_ids) else [road.origin, road.target]:
                    if stop in along and stop != spot and (along[stop] > along[spot] or not road.oneway):
                        hours = hours_to[spot] + whole_hours * abs(along[stop] - along[spot])
                        onward[stop] = min(hours, onward.get(stop, hours))
            hours_to = onward
        return hours_to.get(end)

    def _fleet_faults(self, trips: Sequence[Trip]) -> Iterator[str]:
        situation = self.situation
        if len({trip.id for trip in trips}) < len(trips):
            yield "two trips have one id"
        last = {
            name: (vehicle.depot, situation.returned_at[name]) for name, vehicle in situation.vehicles.items()
        }
        last |= {
            h.trip.vehicle: (h.trip.end_depot, situation.start)
            for h in situation.held.values()
            if h.under_way
        }
        for trip in sorted(trips, key=lambda trip: (not self._under_way(trip), trip.depart, trip.return_)):
            depot, back = last[trip.vehicle]
            ready = back + situation.scenario.settings.turnaround_seconds
            if not self._under_way(trip):
                if trip.depot != depot:
                    yield f"{trip.id} loads at {trip.depot} while its vehicle is at {depot}"
                if trip.depart.timestamp() < ready - SLACK_SECONDS:
                    yield f"{trip.id} leaves before its vehicle is ready"
            last[trip.vehicle] = (trip.end_depot, trip.return_.timestamp())

    def _stock_faults(self, trips: Sequence[Trip]) -> Iterator[str]:
        """In order of departure, each from what has arrived by then. A dispatched trip waits for nothing."""
        situation, lots = self.situation, sorted(self.situation.expected, reverse=True)
        shelves = {depot: stock + situation.on_the_trucks[depot] for depot, stock in situation.stock.items()}
        waiting = (trip for trip in trips if not self._under_way(trip))
        for trip in sorted(waiting, key=lambda trip: (trip.state == "planned", trip.depart)):
            while (
                lots and trip.state == "planned" and lots[-1].due <= trip.depart.timestamp() + SLACK_SECONDS
            ):
                lot = lots.pop()
                shelves[lot.depot][lot.item] += lot.quantity
            load = trip.load
            if any(shelves[trip.depot][item] < quantity for item, quantity in load.items()):
                yield f"{trip.depot} gives more than its stock"
            shelves[trip.depot].subtract(load)

    def _split_faults(self, trips: Sequence[Trip]) -> Iterator[str]:
        """What earlier trips leave of a need goes whole, if a depot has it and a free vehicle can hold it."""
        situation, scenario = self.situation, self.situation.scenario
        if scenario.settings.split_loads:
            return
        needs, stock = {name: need.goods for name, need in situation.needs.items()}, dict(situation.stock)
        for lot in situation.expected:
            stock[lot.depot] = stock[lot.depot] + Goods({lot.item: lot.quantity})
        for trip in (trip for trip in trips if trip.id in situation.held):
            stock[trip.depot] = stock[trip.depot] - (Goods() if self._under_way(trip) else trip.load)
            needs |= {stop.region: needs[stop.region] - stop.goods for stop in trip.stops if not stop.done}
        new = [trip for trip in trips if trip.id not in situation.held]
        away = {d.trip.vehicle for d in situation.held.values() if d.under_way} - {t.vehicle for t in new}
        fleet = [vehicle for name, vehicle in situation.vehicles.items() if name not in away]
        for stop in (stop for trip in new for stop in trip.stops):
            place = scenario.regions[stop.region]
            for item, quantity in stop.goods.items():
                if (
                    quantity < (whole := needs[stop.region][item])
                    and any(shelf[item] >= whole for shelf in stock.values())
                    and any(v.takes(scenario.items[item], whole) and v.serves(place) for v in fleet)
                ):
                    yield f"{stop.region} gets only a part of its {item}"

    def _need_faults(self, trips: Sequence[Trip], regions: Sequence[RegionSummary]) -> Iterator[str]:
        situation, coming = self.situation, defaultdict[str, Goods](Goods)
        for stop in (stop for trip in trips for stop in trip.stops if not stop.done):
            coming[stop.region].update(stop.goods)
        if [region.id for region in regions] != list(situation.needs):
            yield "the regions are not all listed, in order"
            return
        for region in regions:
            need = situation.needs[region.id].goods
            unmet = need - coming[region.id]
            if coming[region.id] - need:
                yield f"{region.id} gets more than it needs"
            elif region.unmet != unmet or bool(region.reason) != bool(unmet):
                yield f"{region.id} has its shortfall stated wrongly"
