"""Planning from Python."""

import time
from datetime import datetime

from planner.model.hours import time_of
from planner.model.scenario import Scenario
from planner.model.schedule import Schedule
from planner.planning.planner import Planner, opening_situation
from planner.search.options import SOLVERS, SearchOptions


def plan(
    scenario: Scenario,
    *,
    solver: str = SOLVERS[0],
    seconds: float | None = None,
    generations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: datetime | None = None,
) -> Schedule:
    """One checked plan, which runs from `start` or from now. A naive `start` is in the operation's zone."""
    options = SearchOptions(solver, seconds, generations, seed, threads)
    now = time.time()
    situation = opening_situation(scenario, time_of(start, now, scenario.settings.zone, now))
    return Planner(scenario).plan(situation, options).schedule
