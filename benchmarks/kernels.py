"""The compiled kernels against their peers: python -m benchmarks.kernels"""

import multiprocessing
import os
import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np
import scipy.sparse
from scipy.sparse import csgraph

from benchmarks.timing import best_of, print_table, timed
from planner.roads.floyd_warshall import UNREACHABLE, floyd_warshall
from planner.roads.ordering import order_pivots
from planner.roads.sparse import refresh
from planner.roads.weights import inferred_table, road_weights
from planner.search.options import SearchOptions
from planner.search.paper import genetic
from planner.search.problem import Problem, Solution
from tests.support.fuzzy_reference import reference_inference
from tests.support.problems import problem_of
from tests.support.scenarios import chi_chi

Row = tuple[str, str, str, str, str]


def row(work: str, peer: str, ours_seconds: float, peer_seconds: float, agreement: str) -> Row:
    return (
        work,
        f"{1000 * ours_seconds:,.1f} ms",
        f"{peer}, {peer_seconds:,.2f} s",
        f"{peer_seconds / ours_seconds:,.0f}",
        agreement,
    )


def ordered_first(nodes: int, tails: np.ndarray, heads: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """As the planner treats a sparse graph. The ordering is counted, though it is done once for a map."""
    arcs = tails != heads
    order = order_pivots(nodes, nodes, tails[arcs], heads[arcs])
    return refresh(order, lengths[arcs]).between_sites(order, nodes)


def shortest_paths() -> Iterator[Row]:
    for nodes in (1024, 2048):
        for arcs_per_node in (4, 64):
            rng = np.random.default_rng(0)
            tails, heads = np.divmod(rng.choice(nodes * nodes, nodes * arcs_per_node, replace=False), nodes)
            lengths = rng.integers(1, 1000, len(tails)).astype(float)  # whole, so float32 sums are exact
            graph = scipy.sparse.csr_array((lengths, (tails, heads)), shape=(nodes, nodes))
            ours = partial(
                ordered_first if arcs_per_node < 10 else floyd_warshall, nodes, tails, heads, lengths
            )
            (peer_seconds, expected), *runs = best_of(
                3, partial(csgraph.floyd_warshall, graph), ours, ours, ours
            )
            if not all(np.array_equal(found, np.minimum(expected, UNREACHABLE)) for _, found in runs):
                raise SystemExit("The distances differ from SciPy's.")
            work = f"Floyd-Warshall, {nodes:,} nodes, {arcs_per_node} arcs each"
            yield row(work, "SciPy", min(seconds for seconds, _ in runs), peer_seconds, "equal")


def fuzzy_weights() -> Row:
    rules = chi_chi().rules
    states, table = np.random.default_rng(0).uniform(0, 100, (100_000, 3)), inferred_table(rules)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        peer_seconds, expected = timed(partial(reference_inference(rules), states))
    ((seconds, found),) = best_of(5, partial(road_weights, table, states))
    return row(
        "100,000 road weights",
        "scikit-fuzzy",
        seconds,
        peer_seconds,
        f"within {np.abs(found - expected).max():.4f}",
    )


def timed_paper_search(problem: Problem, rounds: int) -> tuple[float, Solution]:
    return best_of(rounds, partial(genetic.solve, problem, SearchOptions("paper", generations=7)))[0]


def paper_search() -> Row:
    problem = problem_of(chi_chi())
    seconds, found = timed_paper_search(problem, 5)
    os.environ["NUMBA_DISABLE_JIT"] = "1"
    with multiprocessing.get_context("spawn").Pool(1) as interpreter:
        peer_seconds, expected = interpreter.apply(timed_paper_search, (problem, 1))
    agreement = "the same plan" if found.routes == expected.routes else "another plan"
    return row("The paper's GA, 60 x 7, on Chi-Chi", "no JIT", seconds, peer_seconds, agreement)


def rows() -> Iterator[Row]:
    yield from shortest_paths()
    yield fuzzy_weights()
    yield paper_search()


if __name__ == "__main__":
    print_table(("Work", "Ours", "Peer", "Times as fast", "Results"), rows())
