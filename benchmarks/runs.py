"""One solver on one case, and the queue of such runs."""

import multiprocessing
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from datetime import UTC, datetime
from fnmatch import fnmatch
from math import inf
from pathlib import Path
from statistics import median
from typing import Any

import planner
from benchmarks.instances import Instance, Tour, value_of
from planner.model.scenario import Scenario
from planner.model.schedule import Schedule

START = datetime(2027, 1, 4, 6, tzinfo=UTC)  # fixed, since a plan with hours depends on it
# A peer is stopped after this many times its seconds, and some more to start and build its model.
OVERRUN, SETUP_SECONDS = 2, 30

Solver = Callable[[Any, float, int], float]  # of a case, seconds and a seed


@dataclass
class Bench:
    data: Path
    given_seconds: float | None
    seeds: int
    pool: Executor
    patterns: Sequence[str] = ()
    solvers: Sequence[str] = ()
    peer_seeds: int | None = None

    @property
    def seconds(self) -> float:
        return self.given_seconds or 10

    def picks(self, name: str) -> bool:
        return not self.patterns or any(fnmatch(name, pattern) for pattern in self.patterns)

    def runs(self, peer: str) -> bool:
        return not self.solvers or peer in self.solvers

    def start(self, solve: Solver, case: object, seeds: int = 0, seconds: float = 0) -> Callable[[], float]:
        """Queue a run for each seed. What is returned waits for their median."""
        runs = [
            self.pool.submit(solve, case, seconds or self.seconds, seed)
            for seed in range(seeds or self.seeds)
        ]
        return lambda: median(run.result() for run in runs)


def time_limited(solve: Solver, case: object, seconds: float, seed: int) -> float:
    """In a process of its own, as a peer may not keep its own limit. Infinite if it has to be stopped."""
    with multiprocessing.get_context("spawn").Pool(1) as process:
        try:
            return process.apply_async(solve, (case, seconds, seed)).get(OVERRUN * seconds + SETUP_SECONDS)
        except multiprocessing.TimeoutError:
            return inf


def our_plan(case: Scenario, seconds: float, seed: int, threads: int = 1) -> Schedule:
    return planner.plan(case, seconds=seconds, seed=seed, threads=threads, start=START)


def our_score(case: Scenario, seconds: float, seed: int, threads: int = 1) -> float:
    return our_plan(case, seconds, seed, threads).totals.score


def our_value(instance: Instance, seconds: float, seed: int, threads: int = 1) -> float:
    """Infinite if a customer is left out. Any other fault is raised."""
    schedule = our_plan(instance.scenario(), seconds, seed, threads)
    tours = [Tour(int(t.vehicle), [(int(site), kg) for site, kg in t.drops]) for t in schedule.trips]
    return inf if schedule.totals.unmet_kg else value_of(instance, tours)
