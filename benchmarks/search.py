"""Plan quality against best known values and the open routing engines.

python -m benchmarks.search DATA [--table NAME] [--seconds 10] [--seeds 3] [--jobs 1]
"""

import argparse
import multiprocessing
import re
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from pathlib import Path
from statistics import mean, median
from typing import Any
from unittest import mock

import planner
from benchmarks.generated import generated_scenario
from benchmarks.instances import Instance, Tour, read_set, value_of
from benchmarks.peers import CHOPPINGS, PEERS, chop
from benchmarks.reloads import SHIFT_STRETCHES, pyvrp_score
from benchmarks.timing import peak_gb, print_table, timed
from planner.model.scenario import Scenario
from tests.support.scenarios import chi_chi

WHOLE, ANY = ("whole",), ("whole", "pieces")
RIVALS = {
    "split-delivery": {"PyVRP": ANY, "VROOM": ANY, "OR-Tools": ANY},
    "multi-depot": {"PyVRP": WHOLE},
    "mixed-fleet": {"PyVRP": WHOLE},
    "arrival-time": {"OR-Tools": WHOLE},
}
DESIGN_INSTANCES = (("split-delivery", "S101D3"), ("arrival-time", "CMT11"))


@dataclass
class Bench:
    data: Path
    seconds: float
    seeds: int
    pool: Executor

    def start(
        self, solve: Callable[..., float], case: object, seeds: int = 0, seconds: float = 0
    ) -> Callable[[], float]:
        """Queue a run for each seed. What is returned waits for their median."""
        runs = [
            self.pool.submit(solve, case, seconds or self.seconds, seed)
            for seed in range(seeds or self.seeds)
        ]
        return lambda: median(run.result() for run in runs)


def our_value(instance: Instance, seconds: float, seed: int) -> float:
    schedule = planner.plan(instance.scenario(), seconds=seconds, seed=seed, threads=1)
    return value_of(
        instance, [Tour(int(t.vehicle), [(int(site), kg) for site, kg in t.drops]) for t in schedule.trips]
    )


def peer_value(peer: str, chopping: str, instance: Instance, seconds: float, seed: int) -> float:
    tours = list(PEERS[peer](instance, chop(instance, CHOPPINGS[chopping]), seconds, seed))
    try:
        return value_of(instance, tours)
    except ValueError:
        return inf


def public_rows(bench: Bench, folder: str) -> Iterator[list[str]]:
    """The median over seeds, for the solvers that take one. A peer gets the better of its models."""
    splits = folder == "split-delivery"
    cases = [
        case
        for case in read_set(bench.data / "public" / folder)
        if not splits or re.match(r"S\d", case[0].name)
    ]
    models = [[(our_value, bench.seeds)]] + [
        [
            (partial(peer_value, peer, chopping), bench.seeds if peer == "PyVRP" else 1)
            for chopping in choppings
        ]
        for peer, choppings in RIVALS[folder].items()
    ]
    runs = [
        [[bench.start(solve, instance, seeds=seeds) for solve, seeds in solver] for solver in models]
        for instance, _ in cases
    ]
    gaps = []
    for (instance, best_known), solvers in zip(cases, runs, strict=True):
        gaps.append([min(model() for model in solver) / best_known - 1 for solver in solvers])
        yield [instance.name, f"{best_known:,g}", *map(percent, gaps[-1])]
    yield ["**Mean**", "", *(f"**{percent(mean(column))}**" for column in zip(*gaps, strict=True))]


def our_score(case: Scenario, seconds: float, seed: int, **options: Any) -> float:
    return planner.plan(case, seconds=seconds, seed=seed, **{"threads": 1} | options).totals.score


def paper_score(case: Scenario, seconds: float, seed: int) -> float:
    return planner.plan(case, solver="paper", seed=seed).totals.score


def lone_score(case: Scenario, seconds: float, seed: int) -> float:
    with mock.patch("planner.search.memetic.evolution.SMALLEST_POPULATION", inf):
        return our_score(case, seconds, seed)


def bred_score(case: Scenario, seconds: float, seed: int) -> float:
    with mock.patch("planner.search.memetic.evolution.FOUNDING_STEPS_PER_VISIT", 0.001):
        return our_score(case, seconds, seed)


def scored_cases(bench: Bench) -> list[Scenario]:
    """Chi-Chi takes the others' prices and plain roads."""
    cases = sorted(
        map(planner.load_scenario, (bench.data / "scored").iterdir()), key=lambda case: len(case.regions)
    )
    settings = chi_chi().settings.model_copy(
        update={"fuzzy_roads": False, "prices": cases[0].settings.prices}
    )
    return [replace(chi_chi(), settings=settings), *cases]


def scored_rows(bench: Bench) -> Iterator[list[str]]:
    for case in scored_cases(bench):
        peers = [
            bench.start(partial(pyvrp_score, stretch=stretch), case, seeds=1) for stretch in SHIFT_STRETCHES
        ]
        ours, paper, quick = (
            bench.start(our_score, case),
            bench.start(paper_score, case),
            bench.start(our_score, case, seconds=0.2),
        )
        scores = (ours(), quick(), paper(), min(peer() for peer in peers))
        yield [case.name, *("no solution" if score == inf else f"{score:,.0f}" for score in scores)]


def design_rows(bench: Bench) -> Iterator[list[str]]:
    """What the population and the second thread buy. Runs on two threads have the machine to themselves."""
    for case in scored_cases(bench)[1:]:
        lone, bred = bench.start(lone_score, case), bench.start(bred_score, case)
        scores = [lone(), bred()]
        scores.append(median(our_score(case, bench.seconds, seed, threads=2) for seed in range(bench.seeds)))
        yield [case.name, *(f"{score:,.0f}" for score in scores)]
    for folder, name in DESIGN_INSTANCES:
        case = next(
            instance for instance, _ in read_set(bench.data / "public" / folder) if instance.name == name
        ).scenario()
        lone, bred = bench.start(lone_score, case), bench.start(bred_score, case)
        yield [name, f"{lone():,.1f}", f"{bred():,.1f}", ""]


def at_the_limits(seconds: float) -> list[str]:
    planner.plan(chi_chi(), generations=1)
    case = generated_scenario(junctions=5_000, regions=5_000, vehicles=1_000)
    took, schedule = timed(partial(planner.plan, case, seconds=seconds))
    memory_gb = peak_gb()
    return [
        f"{seconds:g} s",
        f"{took:.1f} s",
        f"{memory_gb:.2f} GB",
        f"{len(schedule.trips):,}",
        f"{schedule.totals.unmet_kg:,}",
    ]


def percent(gap: float) -> str:
    return "no solution" if gap == inf else f"{round(100 * gap, 2) + 0:.2f}%"


def main() -> None:
    tables = ["scored", *RIVALS, "design", "limits"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds public/ and scored/")
    parser.add_argument("--table", action="append", choices=tables, help="default: all")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=1, help="runs at once, at most one for each core")
    given = parser.parse_args()
    planner.plan(chi_chi(), generations=1)  # compile once, not in every process
    processes = partial(ProcessPoolExecutor, mp_context=multiprocessing.get_context("spawn"))
    with processes(given.jobs) as pool:
        bench = Bench(given.data, given.seconds, given.seeds, pool)
        for table in given.table or tables:
            if table == "scored":
                print_table(
                    ["Scenario", "Memetic", "Memetic, 0.2 s", "The paper's GA", "PyVRP"], scored_rows(bench)
                )
            elif table == "design":
                print_table(
                    ["Scenario", "One annealed plan", "Population", "Two threads"], design_rows(bench)
                )
            elif table == "limits":
                with processes(1) as fresh:
                    print_table(
                        ["Search", "Whole plan", "Peak memory", "Trips", "Unmet kg"],
                        [fresh.submit(at_the_limits, 20).result()],
                    )
            else:
                print_table([table, "Best known", "Memetic", *RIVALS[table]], public_rows(bench, table))


if __name__ == "__main__":
    main()
