import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csgraph

import planner
from benchmarks.generated import generated_scenario, planar_roads
from planner.roads import sparse
from planner.roads.floyd_warshall import UNREACHABLE
from planner.roads.ordering import order_pivots
from planner.roads.paths import shortest_path, steps_of


def dijkstra(nodes, sites, tails, heads, lengths):
    dense = np.full((nodes, nodes), np.inf)
    np.minimum.at(dense, (tails, heads), np.where(lengths < UNREACHABLE, lengths, np.inf))
    graph = csgraph.csgraph_from_dense(dense, null_value=np.inf)
    return np.minimum(csgraph.dijkstra(graph, indices=range(sites))[:, :sites], UNREACHABLE)


@given(st.integers(0, 10**6), st.integers(2, 300), st.floats(0, 1), st.floats(0.5, 4))
def test_distances_and_paths_equal_dijkstras_on_directed_graphs_with_closures(
    seed, nodes, share_of_sites, arcs_per_node
):
    rng, sites = np.random.default_rng(seed), max(1, int(share_of_sites * nodes))
    tails = rng.integers(nodes, size=int(nodes * arcs_per_node))
    heads = (tails + rng.integers(1, nodes, len(tails))) % nodes
    order = order_pivots(nodes, sites, tails, heads)
    steps = steps_of(order)
    for _ in range(2):  # one order serves any weights
        lengths = rng.choice([0, 1, 2, 7, 90, UNREACHABLE], len(tails))
        distances, expected = sparse.refresh(order, lengths), dijkstra(nodes, sites, tails, heads, lengths)
        assert np.array_equal(distances.between_sites(order, sites), expected)
        for origin, target in rng.permutation(np.argwhere(expected < UNREACHABLE))[:20].tolist():
            path = shortest_path(order, steps, distances, lengths, (origin, target))
            assert [origin, *heads[path]] == [*tails[path], target]
            assert lengths[path].sum() == expected[origin, target]


def test_threads_change_nothing_and_few_junctions_stay_in_the_matrix(monkeypatch):
    monkeypatch.setattr(sparse, "THREADED_FROM_EDGES", 0)
    a, b, km = planar_roads(3000)
    tails, heads, lengths = np.append(a, b), np.append(b, a), np.append(km, 2 * km)
    order = order_pivots(3000, 100, tails, heads)
    one, three = (sparse.refresh(order, lengths, threads) for threads in (1, 3))
    assert np.array_equal(one.matrix, three.matrix)
    assert len(one.matrix) < 300
    assert one.between_sites(order, 100) == pytest.approx(
        dijkstra(3000, 100, tails, heads, lengths), rel=1e-5
    )


def test_on_a_large_network_only_dispatched_trips_list_their_roads():
    trips = planner.plan(generated_scenario(junctions=9000, regions=20, vehicles=4), generations=1).trips
    assert {(trip.state, bool(trip.roads_ahead)) for trip in trips} == {
        ("dispatched", True),
        ("planned", False),
    }
    assert all(stop.km > 0 for trip in trips for stop in trip.stops)
