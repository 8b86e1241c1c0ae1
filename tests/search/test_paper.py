import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.search.chance import seeded
from planner.search.options import SearchOptions
from planner.search.paper import genetic
from planner.search.paper.decoder import drops_of, task_of
from tests.support.problems import problem_of
from tests.support.scenarios import chi_chi, depot, region, road, scenario, truck


def decoded(case, *order):
    """The trips for this order of regions, as (vehicle, region, kg, region, kg, ...)."""
    trips, problem = {}, problem_of(case)
    task = task_of(problem, np.zeros(len(problem.lines), np.int64))
    for trip, vehicle, line, kg in drops_of(task, np.array([case.sites.index(name) for name in order])):
        site = problem.lines["site"][line]
        trips.setdefault(trip, [list(case.vehicles)[vehicle]]).extend([case.sites[site], kg])
    return [tuple(trip) for trip in trips.values()]


def test_best_fit_is_the_largest_until_a_smaller_one_holds_the_rest():
    fleet = [
        truck("small", kg=500),
        truck("large", kg=3000),
        truck("medium", kg=1000),
        truck("second", kg=2000),
    ]
    assert decoded(scenario([region("A", 3900)], vehicles=fleet), "A") == [
        ("large", "A", 3000),
        ("medium", "A", 900),
    ]


@pytest.mark.parametrize(("kg", "first_trip"), [(899, ("V", "A", 899, "near", 101)), (900, ("V", "A", 900))])
def test_a_vehicle_under_nine_tenths_full_also_serves_the_nearest_region(kg, first_trip):
    roads = [road("D-A", 10), road("A-near", 1), road("A-far", 2)]
    case = scenario([region("A", kg), region("far", 500), region("near", 500)], roads)
    assert decoded(case, "A", "far", "near")[0] == first_trip


def test_the_earliest_slot_comes_before_the_nearest_depot():
    roads, fleet = [road("N-A", 5), road("F-A", 25)], [truck("far", "F"), truck("near", "N")]
    case = scenario([region("A", 3000)], roads, fleet, [depot("F"), depot("N")])
    assert [trip[0] for trip in decoded(case, "A")] == ["near", "far", "near"]


def test_a_depot_gives_no_more_than_its_stock():
    case = scenario([region("A", 3000)], depots=[depot(stock_kg=1200)])
    assert decoded(case, "A") == [("V", "A", 1000), ("V", "A", 200)]


@given(st.permutations(range(3, 12)), st.permutations(range(3, 12)), st.integers(0, 1000))
def test_crossover_gives_each_region_once(mother, father, seed):
    child = np.zeros(9, np.int64)
    genetic.cross(np.array(mother), np.array(father), child, seeded(seed))
    assert sorted(child) == sorted(mother)


def test_seventy_generations_improve_the_best_and_never_lose_it():
    best = []
    genetic.solve(
        problem_of(chi_chi()), SearchOptions("paper", on_progress=lambda report: best.append(report.score))
    )
    assert len(best) == 70
    assert best == sorted(best, reverse=True)
    assert best[-1] < 0.95 * best[0]
