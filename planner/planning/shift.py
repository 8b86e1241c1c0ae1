"""When one vehicle can leave, unload and be back, given its own hours and those of the sites."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from planner.model.base import HOUR
from planner.model.duty import Duty
from planner.model.hours import SLACK_SECONDS
from planner.planning.situation import Situation
from planner.search.problem import GRACE_HOURS


class Times(NamedTuple):
    depart: float
    arrivals: list[float]
    back: float


class Shift(Duty):
    def __init__(self, situation: Situation, vehicle: str) -> None:
        self._situation, self._scenario = situation, situation.scenario
        self._vehicle = situation.vehicles[vehicle]
        super().__init__(self._scenario, self._vehicle, situation.opened)

    def unloading_starts(self, region: str, reached: float) -> float:
        """Infinite if the region does not open again while the vehicle may work."""
        return (
            self._both_open(region, reached)
            if self.overnight
            else self._situation.hours_of(region).opens(reached)
        )

    def leaves(self, region: str, arrive: float) -> float:
        return self.after(arrive, self._scenario.service_seconds(region))

    def fit(self, depot: str, legs: Sequence[tuple[str, float]], home: float, ready: float) -> Times | None:
        """The first times at which a trip keeps every rule. A leg is a region and the seconds to it."""
        ready, longest = max(ready, self.not_before), (self._vehicle.max_trip_hours or math.inf) * HOUR + 2
        work = home + sum(seconds + self._scenario.service_seconds(region) for region, seconds in legs)
        while work <= longest and (depart := self._departure(depot, ready)) < math.inf:
            clock, arrivals = depart, []
            for region, seconds in legs:
                arrivals.append(self.unloading_starts(region, self.after(clock, seconds)))
                clock = self.leaves(region, arrivals[-1])
            back = self.after(clock, home)
            if arrivals[-1] > self._situation.horizon + 1 or back > self.not_after + SLACK_SECONDS:
                break
            if back > self.ends(depart) + SLACK_SECONDS:
                ready = self.ends(depart) + 1
            elif (over := self.worked(depart, back) - longest) > 0:
                ready = depart + over + 1
            else:
                return Times(depart, arrivals, back)
        return None

    def _departure(self, depot: str, ready: float) -> float:
        first, settings = self._situation.slot_start, self._scenario.settings
        while (ready := self._both_open(depot, ready)) <= self._situation.horizon + 1:
            if not settings.depart_on_slot:
                return ready
            # Twice the solvers' grace, so that their coarser sums never catch a boundary that this misses.
            slots = math.ceil((ready - 2 * GRACE_HOURS * HOUR - first) / settings.slot_seconds)
            ready = first + slots * settings.slot_seconds
            if self._both_open(depot, ready) == ready:
                return ready
        return math.inf

    def _both_open(self, site: str, time: float) -> float:
        site_hours, last = self._situation.hours_of(site), max(time, self._situation.horizon) + 24 * HOUR
        while time <= last:
            opens = site_hours.opens(time)
            if (time := self.hours.opens(opens)) == opens:
                return time
        return math.inf
