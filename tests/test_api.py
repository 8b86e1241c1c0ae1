import json
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

import planner
from planner.planning.planner import SOLVERS as SOLVE
from planner.search.options import SOLVERS, SearchOptions
from tests.support.problems import problem_of
from tests.support.scenarios import chi_chi, depot, random_scenario, region, road, scenario, truck

START = datetime(2026, 12, 20, 8, tzinfo=UTC)
every_solver = pytest.mark.parametrize("solver", SOLVERS)


def plan(case, solver, **options):
    return planner.plan(case, solver=solver, start=START, **{"generations": 5} | options)


@every_solver
def test_the_worked_example_as_published(solver):
    case = scenario(
        [region("A", 4000, priority=0.5)],
        [road("D-A", 20)],
        [truck(kg=4000, kmh=40, cost=1000)],
        prices={"waiting": 700},
    )
    assert json.loads(plan(case, solver).model_dump_json()) == {
        "operation": "test", "version": 1, "slot": 0, "start": "2026-12-20T08:00:00+00:00",
        "trips": [{
            "id": "T1", "vehicle": "V", "depot": "D", "end_depot": "D", "state": "dispatched",
            "depart": "2026-12-20T08:00:00+00:00", "return": "2026-12-20T09:30:00+00:00",
            "stops": [{"region": "A", "kg": 4000, "arrive": "2026-12-20T08:30:00+00:00", "km": 20,
                       "roads": ["D-A"], "done": False}],
            "return_roads": ["D-A"],
        }],
        "regions": [{"id": "A", "priority": 0.5, "requested_kg": 4000, "delivered_kg": 0,
                     "unmet_kg": 0, "reason": None}],
        "overdue": [],
        "totals": {"score": 2200, "waiting": 1, "cost": 1500, "vehicle_hours": 1.5, "unmet_kg": 0},
    }  # fmt: skip


@every_solver
@given(st.integers(0, 10**6))
def test_any_scenario_gets_a_valid_plan_that_the_solver_priced_rightly(solver, seed):
    case = random_scenario(seed)
    solution = SOLVE[solver](problem_of(case), SearchOptions(solver, generations=5))
    assert plan(case, solver).totals.score == pytest.approx(solution.score, rel=2e-3, abs=0.5)


@every_solver
def test_a_seed_with_generations_fixes_the_plan(solver):
    first, again, other = (plan(chi_chi(), solver, seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert sum(trip.load_kg for trip in first.trips) == 175_100


@every_solver
@pytest.mark.parametrize(
    ("changes", "unmet_kg", "reason"),
    [
        ({"roads": [road("D-A", 30), road("D-B", 45, closed=True)]}, 1000, "unreachable"),
        ({"roads": [road("D-A", 30), road("D-B", 45, oneway=True)]}, 1000, "unreachable"),
        ({"depots": [depot(stock_kg=1400)]}, 600, "no_stock"),
        ({"roads": [road("D-A", 30), road("E-B", 45)], "depots": [depot(), depot("E")]}, 1000, "no_vehicle"),
        ({"horizon_hours": 2}, 1000, "beyond_horizon"),
    ],
)
def test_a_shortfall_has_its_reason_and_spoils_nothing_else(solver, changes, unmet_kg, reason):
    schedule = plan(
        scenario([region("A", 1000, priority=1), region("B", 1000, priority=0.5)], fairness=0, **changes),
        solver,
    )
    assert [(r.unmet_kg, r.reason) for r in schedule.regions] == [(0, None), (unmet_kg, reason)]


@every_solver
@pytest.mark.parametrize(
    ("km", "on_slot", "second_leaves"), [(20, False, 100), (20, True, 120), (30, True, 120)]
)
def test_depart_on_slot_rounds_departures_up(solver, km, on_slot, second_leaves):
    schedule = plan(scenario([region("A", 2000)], [road("D-A", km)], depart_on_slot=on_slot), solver)
    assert [(trip.depart - START).total_seconds() / 60 for trip in schedule.trips] == [0, second_leaves]


@pytest.mark.parametrize(
    "options",
    [{"solver": "magic"}, {"seconds": 1, "generations": 1}, {"seconds": float("nan")}, {"threads": 0}],
)
def test_bad_options_are_input_errors(options):
    with pytest.raises(planner.InputError):
        planner.plan(scenario(), **options)


@every_solver
def test_one_trip_for_two_regions_is_shared_and_leaves_full(solver):
    regions = [region("A", 1000, priority=1), region("B", 1000, priority=0.5)]
    assert [r.unmet_kg for r in plan(scenario(regions, horizon_hours=2), solver).regions] == [250, 750]
