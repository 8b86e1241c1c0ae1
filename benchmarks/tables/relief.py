"""Scores on whole relief scenarios. All but Chi-Chi's needs and fleet are synthetic."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from statistics import median

import planner
from benchmarks.generated import goods_scenario, in_four_goods, with_hours
from benchmarks.reloads import SHIFT_STRETCHES, pyvrp_score
from benchmarks.runs import START, Bench, our_plan, our_score, time_limited
from benchmarks.tables import Table, percent, whole
from planner.model.scenario import Scenario
from planner.model.schedule import Schedule
from planner.studies.greedy import greedy_plan
from tests.support.scenarios import chi_chi

REGIONS = (60, 250)
GOODS_SECONDS = 5


def scored_cases(bench: Bench) -> list[Scenario]:
    """Chi-Chi takes the others' prices and plain roads."""
    cases = sorted(
        map(planner.load_scenario, (bench.data / "scored").iterdir()), key=lambda case: len(case.regions)
    )
    settings = chi_chi().settings.model_copy(
        update={"fuzzy_roads": False, "prices": cases[0].settings.prices}
    )
    return [case for case in (replace(chi_chi(), settings=settings), *cases) if bench.picks(case.name)]


def scored(bench: Bench) -> Table:
    yield ["Scenario", "Memetic", "Memetic, 0.2 s", "The paper's GA", "PyVRP"]
    for case in scored_cases(bench):
        peer = _start_pyvrp(bench, case, bench.seconds)
        runs = (
            bench.start(our_score, case),
            bench.start(our_score, case, seconds=0.2),
            bench.start(_paper_score, case),
        )
        yield [case.name, *(whole(run()) for run in runs), peer()]


def four_goods(bench: Bench) -> Table:
    yield ["Scenario", "One good", "Four that differ in name", "Above"]
    for case in scored_cases(bench):
        one, four = bench.start(our_score, case), bench.start(our_score, in_four_goods(case))
        yield [case.name, whole(one()), whole(four()), percent(four() / one() - 1)]


def five_goods(bench: Bench) -> Table:
    seconds = bench.given_seconds or GOODS_SECONDS
    yield ["Five goods", f"Memetic, {seconds:g} s", "Greedy", "Below greedy", "Greedy's unmet kg", "PyVRP"]
    for case in _goods_cases(bench):
        peer = _start_pyvrp(bench, case, seconds)
        yield [*_against_greedy(bench, case, seconds), peer()]


def hours(bench: Bench) -> Table:
    yield ["Five goods, with hours", "Memetic", "Greedy", "Below greedy", "Greedy's unmet kg"]
    for case in _goods_cases(bench):
        yield _against_greedy(bench, with_hours(case), bench.seconds)


def half_stock(bench: Bench) -> Table:
    """A floor is kept to within a unit, which is much of a small need."""
    yield [
        "Stock for half",
        "Worst region, by weight",
        "Worst need of an item",
        "The same, with one unit more",
    ]
    for case in _goods_cases(bench, stock_share=0.5):
        plans = [bench.pool.submit(our_plan, case, bench.seconds, seed) for seed in range(bench.seeds)]
        shares = zip(*(_worst_shares(plan.result()) for plan in plans), strict=True)
        yield [case.name, *(percent(median(column)) for column in shares)]


def _goods_cases(bench: Bench, stock_share: float = 1.5) -> Iterator[Scenario]:
    cases = (goods_scenario(regions, stock_share=stock_share) for regions in REGIONS)
    return (case for case in cases if bench.picks(case.name))


def _paper_score(case: Scenario, seconds: float, seed: int) -> float:
    return planner.plan(case, solver="paper", seed=seed).totals.score


def _start_pyvrp(bench: Bench, case: Scenario, seconds: float) -> Callable[[], str]:
    runs = [
        bench.start(partial(time_limited, partial(pyvrp_score, stretch=stretch)), case, 1, seconds)
        for stretch in SHIFT_STRETCHES
        if bench.runs("PyVRP")
    ]
    return lambda: whole(min(run() for run in runs)) if runs else "not run"


def _against_greedy(bench: Bench, case: Scenario, seconds: float) -> list[str]:
    ours = bench.start(our_score, case, seconds=seconds)
    greedy = bench.pool.submit(greedy_plan, case, START.timestamp()).result().totals
    below = percent(1 - ours() / greedy.score)
    return [case.name, whole(ours()), whole(greedy.score), below, whole(greedy.unmet_kg)]


def _worst_shares(schedule: Schedule) -> tuple[float, float, float]:
    needs = [need for region in schedule.regions for need in region.items.values()]
    return (
        min(1 - region.unmet_kg / region.requested_kg for region in schedule.regions),
        min(1 - need.unmet / need.requested for need in needs),
        min(1 - (need.unmet - 1) / need.requested for need in needs),
    )
