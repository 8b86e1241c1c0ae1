"""What the population and the second thread buy. Runs on two threads have the machine to themselves."""

from collections.abc import Callable
from math import inf
from statistics import median
from typing import Any
from unittest import mock

from benchmarks.generated import goods_scenario
from benchmarks.instances import read_set
from benchmarks.runs import Bench, our_score, our_value
from benchmarks.tables import Table, percent, whole
from benchmarks.tables.relief import scored_cases
from planner.model.scenario import Scenario

DESIGN_INSTANCES = (("split-delivery", "S101D3"), ("arrival-time", "CMT11"))
LEAST_REGIONS = 500
LONGER = 1.6  # two threads should do what one does in this many times the seconds


def design(bench: Bench) -> Table:
    yield ["Scenario", "One annealed plan", "Population", "Two threads"]
    for case in scored_cases(bench):
        if case.name != "chi-chi":
            lone, bred = bench.start(_lone_score, case), bench.start(_bred_score, case)
            yield [case.name, whole(lone()), whole(bred()), whole(_on_two_threads(bench, our_score, case))]
    for folder, name in DESIGN_INSTANCES:
        if bench.picks(name):
            case = next(i for i, _ in read_set(bench.data / "public" / folder) if i.name == name).scenario()
            lone, bred = bench.start(_lone_score, case), bench.start(_bred_score, case)
            yield [name, f"{lone():,.1f}", f"{bred():,.1f}", ""]


def threads(bench: Bench) -> Table:
    longer = LONGER * bench.seconds
    yield ["Case", f"One thread, {longer:g} s", f"Two threads, {bench.seconds:g} s", "Above"]
    cases: list[tuple[Callable[..., float], Any]] = [
        (our_score, case)
        for case in (*scored_cases(bench), goods_scenario(LEAST_REGIONS))
        if len(case.regions) >= LEAST_REGIONS
    ]
    cases += [
        (our_value, instance)
        for instance, _ in read_set(bench.data / "public" / "long-routes")
        if len(instance.customers) >= LEAST_REGIONS
    ]
    for solve, case in cases:
        if bench.picks(case.name):
            one = bench.start(solve, case, seconds=longer)()
            two = _on_two_threads(bench, solve, case)
            yield [case.name, whole(one), whole(two), percent(two / one - 1)]


def _on_two_threads(bench: Bench, solve: Callable[..., float], case: object) -> float:
    return median(solve(case, bench.seconds, seed, threads=2) for seed in range(bench.seeds))


def _lone_score(case: Scenario, seconds: float, seed: int) -> float:
    with mock.patch("planner.search.memetic.evolution.SMALLEST_POPULATION", inf):
        return our_score(case, seconds, seed)


def _bred_score(case: Scenario, seconds: float, seed: int) -> float:
    with mock.patch("planner.search.memetic.evolution.FOUNDING_STEPS_PER_VISIT", 0.001):
        return our_score(case, seconds, seed)
