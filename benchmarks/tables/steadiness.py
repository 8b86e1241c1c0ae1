"""How many planned trips change when one region asks for 50 kg more."""

import random
from collections import Counter
from statistics import mean, median

from benchmarks.generated import goods_scenario, short_of_stock, with_hours
from benchmarks.runs import Bench
from benchmarks.tables import Table, percent
from benchmarks.tables.relief import scored_cases
from planner.model.scenario import Scenario
from planner.model.schedule import Trip
from planner.operation.state import State
from planner.search.options import SearchOptions
from tests.support.operation import Operation

REPORTS = 4  # in each run, from as many regions
MOST_REGIONS = 250


def steadiness(bench: Bench) -> Table:
    yield ["50 kg more", "Planned trips", "Changed: median", "Mean", "Most"]
    goods = goods_scenario(60)
    synthetic = {
        "synthetic-short": short_of_stock(25),
        "synthetic-60": goods,
        "synthetic-60-hours": with_hours(goods),
        "synthetic-60-half": goods_scenario(60, stock_share=0.5),
    }
    cases = {case.name: case for case in scored_cases(bench) if len(case.regions) <= MOST_REGIONS}
    cases |= {name: case for name, case in synthetic.items() if bench.picks(name)}
    for name, case in cases.items():
        runs = [bench.pool.submit(changes, case, bench.seconds, seed) for seed in range(bench.seeds)]
        counts = [count for run in runs for count in run.result()]
        shares = [changed / planned for changed, planned in counts]
        planned = median(planned for _, planned in counts)
        yield [name, f"{planned:.0f}", *map(percent, (median(shares), mean(shares), max(shares)))]


def changes(case: Scenario, seconds: float, seed: int) -> list[tuple[int, int]]:
    """For each report: the planned trips whose vehicle, stops or loads changed, and all planned trips."""
    operation, counts = Operation.carrying_on(State.of(case)), []
    operation.options = SearchOptions(seconds=seconds, seed=seed, threads=1)
    operation.apply(operation.search())
    amount = {"item": "rice", "quantity": 1} if case.by_item else {"kg": 50}
    for number, region in enumerate(random.Random(seed).sample(list(case.regions), REPORTS)):
        before = Counter(_outline(trip) for trip in operation.schedule.trips if trip.state == "planned")
        if operation.report("demand", id=f"more-{number}", region=region, **amount) != "accepted":
            raise RuntimeError(f"The report was refused: {operation.reason}")
        after = Counter(map(_outline, operation.replan().trips))
        counts.append(((before - after).total(), before.total()))
    return counts


def _outline(trip: Trip) -> tuple[object, ...]:
    return trip.vehicle, trip.depot, *((stop.region, frozenset(stop.goods.items())) for stop in trip.stops)
