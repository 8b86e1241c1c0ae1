"""Every model over several seeds, as a table and plots."""

import csv
import logging
from dataclasses import replace
from pathlib import Path

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Column, Table

from planner.model.base import InputError
from planner.model.scenario import Scenario
from planner.planning.paper_rules import refuse_unknown_rules
from planner.planning.planner import Planner, opening_situation
from planner.search.options import SOLVERS, SearchOptions
from planner.studies import plots
from planner.studies.models import MODELS, play
from sensors_sim.measures import Measures, measure, share_met
from sensors_sim.script import Script

HEADINGS = {
    "Score": ",.0f",
    "Waiting": ",.1f",
    "Cost": ",.0f",
    "Vehicle hours": ",.1f",
    "Unmet kg": ",.0f",
    "Longest first wait": ".1f",
    "Gini": ".3f",
}
logger = logging.getLogger(__name__)


def compare_models(
    scenario: Scenario, script: Script, options: SearchOptions, seeds: int, folder: Path
) -> None:
    refuse_unknown_rules(
        scenario, "Five of the six models need it, so compare a copy without that, or use plan or run."
    )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "runs.csv").touch()
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}") from None
    opening = opening_situation(scenario, 0)
    priority = {region: need.priority for region, need in opening.needs.items()}
    seed_range = range(options.seed, options.seed + seeds)
    runs, shares = {}, {}
    for model in MODELS:
        logger.info("Playing the %s model.", model.name)
        worlds = [play(model, scenario, script, replace(options, seed=seed)) for seed in seed_range]
        runs[model.name] = [measure(world, priority) for world in worlds]
        met = [share_met(world) for world in worlds]
        shares[model.name] = {region: float(np.mean([run[region] for run in met])) for region in met[0]}

    with (folder / "runs.csv").open("w", newline="") as file:
        rows = [(name, seed, *run) for name in runs for seed, run in zip(seed_range, runs[name], strict=True)]
        csv.writer(file).writerows([("model", "seed", *Measures._fields), *rows])
    plots.memberships(scenario.rules, folder / "memberships.png")
    plots.demand_met(shares, folder / "demand-met.png")
    planner = Planner(scenario)
    curves = {
        solver: planner.convergence(opening, replace(options, solver=solver)) for solver in reversed(SOLVERS)
    }
    plots.convergence(curves, folder / "generations.png")
    _print_means({name: Measures(*np.mean(measures, axis=0)) for name, measures in runs.items()})
    print(f"Means of {seeds} simulated worlds. Each run, and the plots, are in {folder}.")


def _print_means(means: dict[str, Measures]) -> None:
    columns = (Column(heading, justify="right", overflow="fold") for heading in HEADINGS)
    table = Table("Model", *columns, box=box.SIMPLE_HEAD, collapse_padding=True, pad_edge=False)
    for name, mean in means.items():
        table.add_row(name, *map(format, mean, HEADINGS.values()))
    Console().print(table)
    ours, theirs = means["memetic"]._asdict(), means["full"]._asdict()
    changes = [
        f"{name} {ours[name] / theirs[name] - 1:+.1%}"
        for name in ("score", "waiting", "cost")
        if theirs[name]
    ]
    print(f"Memetic against the paper's full model: {', '.join(changes) or 'no difference'}.")
