import itertools

import numpy as np
import pytest

import planner
from planner.formats.scenario_folder import CASES
from planner.model.rules import INPUTS
from planner.roads.weights import inferred_table, road_weights, weight_table
from tests.support.fuzzy_reference import reference_inference
from tests.support.scenarios import chi_chi, write_folder

RULES = chi_chi().rules
RULES_TEXT = (CASES / "road_rules.toml").read_text()


def weight(condition, traffic, turns):
    return road_weights(weight_table(RULES), np.array([[condition, traffic, turns]], float))[0]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_the_table_agrees_with_scikit_fuzzy_and_every_input_fires_a_rule():
    rng = np.random.default_rng(0)
    corners = np.array(list(itertools.product(*map(RULES.corners, INPUTS))))
    beside_corners = np.clip(corners.repeat(4, axis=0) + rng.normal(0, 0.7, (4 * len(corners), 3)), 0, 100)
    states = np.vstack([corners, beside_corners, rng.uniform(0, 100, (4000, 3))])
    expected = reference_inference(RULES)(states)  # raises where no rule fires
    assert np.abs(road_weights(inferred_table(RULES), states) - expected).max() < 0.01


@pytest.mark.parametrize("worse", [(-1, 0, 0), (0, 1, 0), (0, 0, 1)])
@pytest.mark.parametrize("by", [0.1, 3, 40])
def test_no_worse_report_shortens_a_road(worse, by):
    states, table = np.random.default_rng(1).uniform(0, 100, (200_000, 3)), weight_table(RULES)
    worsened = np.clip(states + by * np.array(worse), 0, 100)
    assert (road_weights(table, worsened) <= road_weights(table, states) + 1e-12).all()


def test_there_are_forty_rules_and_a_perfect_road_is_not_free():
    assert len({(*rule.terms, rule.joined_by) for rule in RULES.rules}) == 40
    assert weight(100, 0, 0) == pytest.approx(0.844, abs=0.001)
    assert weight(0, 100, 100) == pytest.approx(0.093, abs=0.001)


def test_a_scenario_can_bring_its_own_rules(tmp_path):
    def minutes_to_first_stop(**files):
        schedule = planner.plan(
            planner.load_scenario(write_folder(tmp_path, regions="id,demand_kg\nA,5\n", **files)),
            generations=1,
        )
        return (schedule.trips[0].stops[0].arrive - schedule.start).total_seconds() / 60

    assert minutes_to_first_stop() == pytest.approx(30 * (2 - 0.844), abs=0.05)
    cautious = RULES_TEXT.replace("weight is high", "weight is medium")
    assert minutes_to_first_stop(road_rules=cautious) == pytest.approx(30 * (2 - 0.554), abs=0.05)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (
            '"if condition is poor and traffic is heavy then weight is low",',
            "",
            "no rule fires for condition 20, traffic 50",
        ),
        ("traffic is heavy", "traffic is heavvy", "'traffic is heavvy' names no set"),
        ("average or turns", "average or condition is good and turns", "not both"),
        ("[10, 20, 40, 55]", "[10, 50, 40, 55]", "should ascend"),
    ],
)
def test_faulty_rules_are_refused(tmp_path, old, new, cause):
    with pytest.raises(planner.InputError, match=cause):
        planner.load_scenario(write_folder(tmp_path, road_rules=RULES_TEXT.replace(old, new)))
