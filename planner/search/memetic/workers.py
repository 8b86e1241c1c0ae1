"""Runs improvements on threads, and keeps count of the budget."""

import os
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import numpy as np

from planner.search.annealing.anneal import Cooling, improve
from planner.search.annealing.genome import COLUMNS, Genome, first_drops, served_by
from planner.search.annealing.plan import Plan
from planner.search.annealing.setting_up import Share, Template
from planner.search.chance import seeded
from planner.search.fairness import floor_price
from planner.search.memetic.routes import routes_of
from planner.search.options import Progress, SearchOptions
from planner.search.problem import Ints, Problem, Route

STEPS_PER_GENERATION = 1_000
# With --generations the work is always cut this many ways, so that the plan does not depend on the cores.
FIXED_LANES = 2
POLL_SECONDS = 0.05


class Member(NamedTuple):
    genome: Genome
    score: float  # as the search sees it, with floors, crumbs and changes
    cost: float  # the part of it that is not for unmet need
    steering: float = 0  # the part of that which is for crumbs and changes
    uphill: int = 0  # the steps for the worse that led to it

    @property
    def visits(self) -> int:
        return len(first_drops(self.genome))


class Job(NamedTuple):
    genome: Genome
    cooling: Cooling
    focus: Ints | None = None  # the regions to work around
    share: Share | None = None
    shuffled: bool = False  # serve what is missing in a random order


def default_seconds(problem: Problem) -> float:
    return float(np.clip(len(np.unique(problem.lines["site"][problem.lines["units"] > 0])) / 50, 0.5, 10))


class Workers:
    def __init__(self, problem: Problem, options: SearchOptions, last_plan: Sequence[Route]) -> None:
        self._began = time.monotonic()
        self.problem, self._options = problem, options
        self.template = Template(problem, last_plan)
        self.whole = self.template.whole
        self._unmet_prices, self._floor_price = problem.unmet_prices, floor_price(problem)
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
        self._steps_before = 0

    @contextmanager
    def spending(self, share: float) -> Iterator[None]:
        """For a while, the budget is only this share of what is left."""
        whole, now = (self._steps_allowed, self._deadline), time.monotonic()
        self._steps_allowed = self._steps_done + share * (self._steps_allowed - self._steps_done)
        self._deadline, self._steps_before = now + share * (self._deadline - now), self._steps_done
        try:
            yield
        finally:
            (self._steps_allowed, self._deadline), self._steps_before = whole, self._steps_done

    def member(self, genome: Genome, cost: float, steering: float) -> Member:
        missing = self.whole.units - served_by(genome, self.problem)
        unmet = missing @ self._unmet_prices + (missing - self.whole.spare).clip(0).sum() * self._floor_price
        return Member(genome, float(cost + unmet), cost, steering)

    def published_score(self, member: Member) -> float:
        missing = self.problem.lines["units"] - served_by(member.genome, self.problem)
        return float(member.cost - member.steering + missing @ self._unmet_prices)

    def routes(self, member: Member) -> list[Route]:
        return routes_of(member.genome, self.problem, self.template.geography)

    def steps_left(self) -> float:
        """Over all lanes. Against the clock it is an estimate, from the pace so far."""
        if self._options.cancelled.is_set() or time.monotonic() >= self._deadline:
            return 0
        if self._deadline == np.inf or not self._steps_done:
            return max(0, self._steps_allowed - self._steps_done)
        return (self._deadline - time.monotonic()) * self._steps_done / self._seconds_stepping

    def progress(self) -> float:
        left, done = self.steps_left(), self._steps_done - self._steps_before
        return done / (done + left) if left else 1.0

    def run(self, jobs: Sequence[Job], together: bool = False) -> list[Member]:
        """Jobs that the deadline overtakes stop at once, with a valid plan.

        Against the clock, jobs that go `together` also stop with the first of them, so no thread stands idle.
        """
        began, self._halt[0] = time.monotonic(), False
        together &= self._options.generations is None
        waiting = running = [self.pool.submit(self._do, job, int(self.dice.integers(2**62))) for job in jobs]
        try:
            while waiting:
                seconds = (
                    POLL_SECONDS if self._halt[0] else min(POLL_SECONDS, self._deadline - time.monotonic())
                )
                waiting = list(wait(waiting, seconds, FIRST_COMPLETED).not_done)
                over = self._options.cancelled.is_set() or time.monotonic() >= self._deadline
                self._halt[0] = over or (together and len(waiting) < len(running))
        except KeyboardInterrupt:
            self._halt[0] = True
            raise
        members, plans = zip(*(job.result() for job in running), strict=True)
        self.template.lots["toll"] = np.mean([plan.lots["toll"] for plan in plans], axis=0)
        if any(job.cooling.steps for job in jobs):
            self._steps_done += max(1, sum(plan.header["steps"].item() for plan in plans))
            self._seconds_stepping += time.monotonic() - began
        return list(members)

    def report(self, best: Member) -> None:
        if self._options.on_progress:
            generation = self._steps_done // STEPS_PER_GENERATION
            self._options.on_progress(
                Progress(generation, self.published_score(best), partial(self.routes, best))
            )

    def _do(self, job: Job, seed: int) -> tuple[Member, Plan]:
        share = job.share or self.whole
        plan = self.template.empty_plan(share, seeded(seed), self._halt)
        nearby = self.template.neighbourhood(share, job.focus)
        order = np.random.default_rng(seed).permutation(nearby.regions)
        if not job.shuffled:
            urgency = self.problem.sites["unmet_price"][nearby.regions]
            if (plan.stock >= self.problem.by_item(self.problem.lines, share.units)).all():
                urgency = urgency / (1 + self.template.geography.depot_km[nearby.regions])
            order = nearby.regions[np.argsort(-urgency, kind="stable")]
        result = np.empty((min(plan.units.size, int(share.units.sum())), COLUMNS), np.int64)
        genes, cost, steering = improve(plan, nearby, job.genome, order, job.cooling, result)
        member = self.member(result[:genes].copy(), cost, steering)
        return member._replace(uphill=plan.header["uphill"].item()), plan
