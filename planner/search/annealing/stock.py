"""What depots have left, when some of it is still on its way.

Goods that leave by some time count against every lot from then on, since each lot's figure includes the
lots before it. So what can still leave by a time is the least of the figures from then on.
"""

import numpy as np

from planner.jit import inlined, signed
from planner.search.annealing.plan import Plan


@inlined
def in_stock(plan: Plan, depot: int, item: int, most: int, by: float) -> tuple[int, float]:
    """How many of so many units can leave by a time, and the first time at which they can."""
    shelf = depot * plan.header[0].items + item
    first, lot = signed(plan.first_lot[shelf]), signed(plan.first_lot[shelf + 1]) - 1
    units = min(most, plan.lots[lot].left)
    while lot > first and (plan.lots[lot].arrives > by or plan.lots[lot - 1].left >= units):
        lot -= 1
        units = min(units, plan.lots[lot].left)
    return int(units), plan.lots[lot].arrives


@inlined
def draw(plan: Plan, depot: int, item: int, units: int, by: float) -> None:
    shelf = depot * plan.header[0].items + item
    plan.stock[item] -= units
    lot = signed(plan.first_lot[shelf + 1]) - 1
    plan.lots[lot].left -= units
    plan.header[0].tolls += units * plan.lots[lot].toll
    while plan.lots[lot].arrives > by:
        lot -= 1
        plan.lots[lot].left -= units


@inlined
def toll(plan: Plan, depot: int, item: int) -> float:
    return float(plan.lots[signed(plan.first_lot[depot * plan.header[0].items + item + 1]) - 1].toll)


@inlined
def next_arrival(plan: Plan, item: int, after: float) -> float:
    """Of a lot at any depot that has something to give."""
    soonest = np.inf
    for depot in range(len(plan.bundles)):
        shelf = depot * plan.header[0].items + item
        for lot in range(signed(plan.first_lot[shelf + 1]) - 1, signed(plan.first_lot[shelf]) - 1, -1):
            if plan.lots[lot].left <= 0 or plan.lots[lot].arrives <= after:
                break
            soonest = min(soonest, plan.lots[lot].arrives)
    return soonest
