"""Gaps to the best known values of the public sets."""

import re
from collections.abc import Sequence
from functools import partial
from math import inf
from statistics import mean

from benchmarks.instances import read_set
from benchmarks.peers import peer_value
from benchmarks.runs import Bench, Solver, our_value, time_limited
from benchmarks.tables import Table, percent

WHOLE, ANY = ("whole",), ("whole", "pieces")
BOTH: dict[str, tuple[str, ...]] = {"PyVRP": WHOLE, "VROOM": WHOLE}
RIVALS: dict[str, dict[str, tuple[str, ...]]] = {
    "split-delivery": {"PyVRP": ANY, "VROOM": ANY, "OR-Tools": ANY},
    "multi-depot": {"PyVRP": WHOLE},
    "mixed-fleet": {"PyVRP": WHOLE},
    "arrival-time": {"OR-Tools": WHOLE},
    "time-windows/solomon": BOTH,
    "time-windows": BOTH,
    "multi-trip": BOTH,
    "site-dependent": BOTH,
    "long-routes": BOTH,
}


def public_set(folder: str, bench: Bench) -> Table:
    """The median over seeds, for the solvers that take one. A peer gets the better of its models."""
    rivals = {peer: choppings for peer, choppings in RIVALS[folder].items() if bench.runs(peer)}
    yield [folder, "Best known", "Memetic", *rivals]
    cases = [
        (instance, best_known)
        for instance, best_known in read_set(bench.data / "public" / folder)
        if bench.picks(instance.name) and (not instance.splits or re.match(r"S\d", instance.name))
    ]
    models: list[list[tuple[Solver, int]]] = [[(our_value, bench.seeds)]]
    models += [
        [
            (
                partial(time_limited, partial(peer_value, peer, chopping)),
                (bench.peer_seeds or bench.seeds) if peer == "PyVRP" else 1,
            )
            for chopping in choppings
        ]
        for peer, choppings in rivals.items()
    ]
    runs = [
        [[bench.start(solve, instance, seeds=seeds) for solve, seeds in solver] for solver in models]
        for instance, _ in cases
    ]
    gaps = []
    for (instance, best_known), solvers in zip(cases, runs, strict=True):
        gaps.append([min(model() for model in solver) / best_known - 1 for solver in solvers])
        yield [instance.name, f"{best_known:,g}", *map(percent, gaps[-1])]
    yield ["**Mean**", "", *(f"**{_mean_gap(column)}**" for column in zip(*gaps, strict=True))]


def _mean_gap(gaps: Sequence[float]) -> str:
    solved = [gap for gap in gaps if gap < inf]
    if 0 < len(solved) < len(gaps):
        return f"{percent(mean(solved))} on {len(solved)} of {len(gaps)}"
    return percent(mean(gaps))
