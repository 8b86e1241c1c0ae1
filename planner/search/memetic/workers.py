"""Runs improvements on threads, and keeps count of the budget."""

import os
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import NamedTuple

import numpy as np

from planner.search.chance import seeded
from planner.search.memetic.anneal import Cooling, improve
from planner.search.memetic.genome import Genome
from planner.search.memetic.geography import survey
from planner.search.memetic.plan import Share, empty_plan, neighbourhood_of
from planner.search.memetic.routes import routes_of
from planner.search.options import Progress, SearchOptions
from planner.search.problem import Ints, Problem

STEPS_PER_GENERATION = 1_000
# With --generations the work is always cut this many ways, so that the plan does not depend on the cores.
FIXED_LANES = 2
POLL_SECONDS = 0.05


class Member(NamedTuple):
    genome: Genome
    score: float
    served_price: float  # the score, less that of the unmet need


class Job(NamedTuple):
    genome: Genome
    cooling: Cooling
    focus: Ints | None = None  # the regions to work around
    share: Share | None = None
    shuffled: bool = False  # serve what is missing in a random order


def default_seconds(problem: Problem) -> float:
    return float(np.clip(np.count_nonzero(problem.need_kg) / 50, 0.5, 10))


class Workers:
    def __init__(self, problem: Problem, options: SearchOptions) -> None:
        self._began = time.monotonic()
        self.problem, self._options = problem, options
        self.geography = survey(problem)
        self.whole = Share(np.arange(len(problem.depot)), self.geography.need_kg, problem.stock_kg)
        self.dice = np.random.default_rng(options.seed)
        threads = options.threads or os.cpu_count() or 1
        self.lanes = threads if options.generations is None else FIXED_LANES
        self.pool = ThreadPoolExecutor(threads)
        self._steps_allowed = self._deadline = np.inf
        if options.generations is None:
            seconds = default_seconds(problem) if options.seconds is None else options.seconds
            self._deadline = self._began + seconds * options.effort
        else:
            self._steps_allowed = options.generations * STEPS_PER_GENERATION * options.effort
        self._steps_done, self._seconds_stepping = 0, 0.0
        self._halt = np.zeros(1, np.bool_)

    def steps_left(self) -> float:
        """Over all lanes. Against the clock it is an estimate, from the pace so far."""
        if self._options.cancelled.is_set() or time.monotonic() >= self._deadline:
            return 0
        if self._deadline == np.inf or not self._steps_done:
            return max(0, self._steps_allowed - self._steps_done)
        return (self._deadline - time.monotonic()) * self._steps_done / self._seconds_stepping

    def progress(self) -> float:
        left = self.steps_left()
        return self._steps_done / (self._steps_done + left) if left else 1.0

    def run(self, jobs: Sequence[Job]) -> list[Member]:
        """Jobs that the deadline overtakes stop at once, with a valid plan."""
        began = time.monotonic()
        running = [self.pool.submit(self._do, job, int(self.dice.integers(2**62))) for job in jobs]
        try:
            while wait(
                running,
                POLL_SECONDS if self._halt[0] else min(POLL_SECONDS, self._deadline - time.monotonic()),
            ).not_done:
                self._halt[0] = self._options.cancelled.is_set() or time.monotonic() >= self._deadline
        except KeyboardInterrupt:
            self._halt[0] = True
            raise
        if steps := sum(job.cooling.steps for job in jobs):
            self._steps_done += steps
            self._seconds_stepping += time.monotonic() - began
        return [job.result() for job in running]

    def report(self, best: Member) -> None:
        if self._options.on_progress:
            routes = partial(routes_of, best.genome, self.problem, self.geography)
            self._options.on_progress(Progress(self._steps_done // STEPS_PER_GENERATION, best.score, routes))

    def _do(self, job: Job, seed: int) -> Member:
        problem, share = self.problem, job.share or self.whole
        plan = empty_plan(problem, self.geography, share, seeded(seed), self._halt)
        nearby = neighbourhood_of(problem, self.geography, share, job.focus)
        regions = np.flatnonzero(share.need_kg)
        urgency = problem.unmet_price[regions] / (1 + self.geography.depot_km[regions])
        order = (
            np.random.default_rng(seed).permutation(regions)
            if job.shuffled
            else regions[np.argsort(-urgency, kind="stable")]
        )
        return Member(*improve(plan, nearby, job.genome, order.astype(np.uint32), job.cooling))
