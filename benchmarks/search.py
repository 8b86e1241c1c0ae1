"""Plan quality against best known values, the open routing engines and a greedy dispatcher.

python -m benchmarks.search DATA [--table NAME] [--only PATTERN] [--peer NAME] [--seconds 10] [--seeds 3]
"""

import argparse
import multiprocessing
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from benchmarks.generated import goods_scenario, with_hours
from benchmarks.peers import PEERS
from benchmarks.runs import Bench, our_score, our_value
from benchmarks.tables import Table, design, limits, public, relief, steadiness
from benchmarks.timing import print_table
from tests.support.scenarios import chi_chi

__all__ = ["main", "our_score", "our_value"]

TABLES: dict[str, Callable[[Bench], Table]] = {
    "scored": relief.scored,
    "four-goods": relief.four_goods,
    "five-goods": relief.five_goods,
    "hours": relief.hours,
    "half-stock": relief.half_stock,
    "steadiness": steadiness.steadiness,
    **{folder: partial(public.public_set, folder) for folder in public.RIVALS},
    "design": design.design,
    "threads": design.threads,
    "limits": limits.limits,
}


def warm_up() -> None:
    """So that no run's seconds go on compiling or loading kernels."""
    for case in (chi_chi(), goods_scenario(10), with_hours(goods_scenario(10))):
        our_score(case, 0.05, 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds public/ and scored/")
    parser.add_argument("--table", action="append", choices=TABLES, help="default: all")
    parser.add_argument("--only", action="append", default=[], help="cases by name, such as 'RC*'")
    parser.add_argument("--peer", action="append", default=[], choices=[*PEERS, "none"], help="default: all")
    parser.add_argument("--seconds", type=float, help="default: 10, but 5 for five-goods and 20 for limits")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--peer-seeds", type=int, help="for PyVRP on the public sets; default: as --seeds")
    parser.add_argument("--jobs", type=int, default=1, help="runs at once, at most one for each core")
    given = parser.parse_args()
    warm_up()  # compile once, not in every process
    with ProcessPoolExecutor(given.jobs, multiprocessing.get_context("spawn"), warm_up) as pool:
        bench = Bench(given.data, given.seconds, given.seeds, pool, given.only, given.peer, given.peer_seeds)
        for name in given.table or TABLES:
            rows = TABLES[name](bench)
            print_table(next(rows), rows)


if __name__ == "__main__":
    main()
