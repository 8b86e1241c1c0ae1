"""Tolls on stock that is scarce at one depot and plentiful at another.

Such stock goes to whoever asks first, and could change hands only if a giver and a taker were put back in
the same step. A toll, raised until a little is left over, lets each act alone. It steers the steps and is
no part of any score.
"""

from planner.jit import inner
from planner.search.annealing.plan import Plan

STEPS_BETWEEN_CHANGES = 50
CHANGE = 1.05
# As shares of the plan's mean price for a kg.
LEAST_TOLL, MOST_TOLL = 0.003, 1.0
# What is left over should be worth this many times the temperature, and so dwindles as the plan cools.
LEFT_OVER = 10


@inner
def adjust_tolls(plan: Plan, temperature: float) -> None:
    header = plan.header[0]
    for row in range(len(plan.lots)):
        lot = plan.lots[row]
        if lot.tolled_kg:
            unit_price = lot.tolled_kg * abs(header.cost) / header.all_kg
            least = LEAST_TOLL * unit_price
            scarce = lot.left * max(lot.toll, 0.1 * unit_price) < LEFT_OVER * temperature
            toll = (lot.toll + least) * (CHANGE if scarce else 1 / CHANGE) - least
            lot.toll = min(max(0.0, toll), MOST_TOLL * unit_price)
