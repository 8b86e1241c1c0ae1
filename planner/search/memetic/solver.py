"""From a problem and the last plan to a better plan."""

from collections.abc import Sequence

from planner.search.memetic.anneal import Cooling
from planner.search.memetic.evolution import evolve
from planner.search.memetic.routes import genome_of, routes_of
from planner.search.memetic.workers import Job, Workers
from planner.search.options import SearchOptions
from planner.search.problem import Problem, Route, Solution

# The last plan stays unless the new one is better by this share of the price of its trips.
REAL_GAIN = 0.01
FIRST_DESCENT_STEPS = 1_000
COMPLETE_ONLY = Cooling(0, 1.0, 1.0, keep_best=True)


def solve(problem: Problem, options: SearchOptions, last_plan: Sequence[Route] = ()) -> Solution:
    workers = Workers(problem, options)
    beyond_reach = float(((problem.need_kg - workers.whole.need_kg) * problem.unmet_price).sum())
    if not len(problem.depot) or not workers.whole.need_kg.any():
        return Solution([], float((problem.need_kg * problem.unmet_price).sum()))
    with workers.pool:
        (mended,) = workers.run([Job(genome_of(last_plan), COMPLETE_ONLY)])
        workers.report(mended)
        best = mended
        if workers.steps_left() and len(mended.genome):
            # A first descent also shows the pace, from which the rest of the budget is laid out.
            descent = Cooling(
                int(min(FIRST_DESCENT_STEPS, workers.steps_left() / workers.lanes + 1)),
                1e-9,
                1e-9,
                keep_best=True,
            )
            descended = min(workers.run([Job(mended.genome, descent)] * workers.lanes), key=lambda m: m.score)
            best = min(descended, evolve(descended, workers), key=lambda member: member.score)
            (best,) = workers.run([Job(best.genome, COMPLETE_ONLY)])
    if last_plan and best.score > mended.score - REAL_GAIN * mended.served_price:
        best = mended
    return Solution(routes_of(best.genome, problem, workers.geography), best.score + beyond_reach)
