"""Fair shares. Where a plan meets a share s of the need for an item, each site gets `fairness` times s.

A line's floor is the part of it that the rule guarantees. Floors follow from what a plan delivers in all,
so a solver sets them from its plan so far, and again until its plan keeps its own floors.
"""

import numpy as np

from planner.search.problem import ROUNDING, Flags, Floats, Ints, Problem

MOST_ROUNDS = 6  # of setting floors and keeping them
BISECTIONS = 40
# A share that has been published is not cut by this little, since each cut would change a trip.
KEPT_ABOVE_FLOOR = 1.05


class FairShares:
    """`units` is the need that can be served. Arrays are by line."""

    def __init__(self, problem: Problem, units: Ints, published: Ints | None = None) -> None:
        self._problem, self._units, self._published = problem, units, published
        lines = problem.lines
        counted = units == lines["units"]
        self._had, self._asked = lines["had"] * counted, (lines["had"] + lines["missed"] + units) * counted
        self._divisible = (lines["undivided"] == 0) & (problem.rules.fairness > 0)

    def floors(self, served: Ints) -> Ints:
        """Rounded up to whole units where the plan has enough for that, unless that would double them."""
        due, planned = self._due(served), self._total(served)
        rounded_up = self._units_for(np.where(due >= 0.5, np.ceil(due - ROUNDING), 0))
        return self._per_line(self._total(rounded_up) <= planned, rounded_up, self._units_for(due))

    def lacking(self, served: Ints) -> int:
        """The units by which a plan breaks the rule, which holds to within a unit."""
        return int((self._units_for(self._due(served)) - served).clip(0).sum())

    def steady_floors(self, served: Ints) -> Ints:
        floors = self.floors(served)
        if self._published is None:
            return floors
        near = np.ceil(KEPT_ABOVE_FLOOR * (floors + self._had)).astype(np.int64) - self._had
        raised = np.where(floors > 0, np.maximum(floors, np.minimum(self._published, near)), 0)
        raised = np.minimum(raised, self._units)
        return self._per_line(self._total(raised) <= self._total(served), raised, floors)

    def may_rise(self, served: Ints) -> bool:
        """Whether a better plan could deliver more, and so have higher floors."""
        stock = self._problem.by_item(self._problem.lots, self._problem.lots["units"])
        most = np.minimum(stock, self._total(self._units))
        return bool((self._total(served) < most)[self._problem.lines["item_row"]][self._divisible].any())

    def _due(self, served: Ints) -> Floats:
        """From the start of the operation. Nothing, of an item that is not short."""
        planned, item = self._total(served), self._problem.lines["item_row"]
        share = (self._total(self._had) + planned) / np.maximum(self._total(self._asked), 1)
        level = self._problem.rules.fairness * share * (planned < self._total(self._units))
        # What went out earlier cannot be taken back, so that level may be out of reach for the others.
        if (too_high := self._total(self._units_for(level[item] * self._asked)) > planned).any():
            low, high = np.where(too_high, 0, level), level
            for _ in range(BISECTIONS):
                middle = (low + high) / 2
                fits = self._total(self._units_for(middle[item] * self._asked)) <= planned
                low, high = np.where(fits, middle, low), np.where(fits, high, middle)
            level = low
        return np.asarray(level[item] * self._asked, np.float64)

    def _units_for(self, due: Floats) -> Ints:
        """The whole units that are still to come."""
        units = np.floor(due + ROUNDING).astype(np.int64) - self._had
        return np.asarray(units.clip(0, self._units) * self._divisible)

    def _per_line(self, by_item: Flags, if_so: Ints, if_not: Ints) -> Ints:
        return np.where(by_item[self._problem.lines["item_row"]], if_so, if_not)

    def _total(self, units: Ints) -> Floats:
        return self._problem.by_item(self._problem.lines, units)


def floor_price(problem: Problem) -> float:
    """Of one unit under a floor: more than leaving out a day's worth of the dearest loads."""
    dearest = (problem.unmet_prices / problem.lines["kg"]).max(initial=0)
    most_kg = min(problem.fleet["capacity_kg"].max(), (problem.lines["units"] * problem.lines["kg"]).sum())
    return float(10 * (dearest * most_kg + problem.fleet["price"].max() * problem.rules.horizon) + 1)
