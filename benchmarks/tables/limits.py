"""Time and peak memory of the largest plans, each in a fresh process."""

import multiprocessing
from collections.abc import Callable
from functools import partial

import planner
from benchmarks.generated import generated_scenario, goods_scenario
from benchmarks.runs import START, Bench
from benchmarks.tables import Table
from benchmarks.timing import peak_gb, timed
from planner.model.scenario import Scenario
from tests.support.scenarios import chi_chi

SEARCH_SECONDS = 20
CASES: dict[str, Callable[[], Scenario]] = {
    "one-good": partial(generated_scenario, junctions=5_000, regions=5_000, vehicles=1_000),
    "ten-goods": partial(goods_scenario, regions=5_000, goods=10),
}


def limits(bench: Bench) -> Table:
    yield ["5,000 regions, 1,000 vehicles", "Search", "Whole plan", "Peak memory", "Trips", "Unmet kg"]
    for name in filter(bench.picks, CASES):
        with multiprocessing.get_context("spawn").Pool(1) as fresh:
            yield fresh.apply(_measured, (name, bench.given_seconds or SEARCH_SECONDS))


def _measured(name: str, seconds: float) -> list[str]:
    planner.plan(chi_chi(), generations=1)
    took, schedule = timed(partial(planner.plan, CASES[name](), seconds=seconds, start=START))
    return [
        name,
        f"{seconds:g} s",
        f"{took:.1f} s",
        f"{peak_gb():.2f} GB",
        f"{len(schedule.trips):,}",
        f"{schedule.totals.unmet_kg:,}",
    ]
