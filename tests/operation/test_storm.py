"""`python -m benchmarks.faults storm` runs many more seeds."""

import pytest

from planner.operation import dispatching, trips
from planner.operation.state import State
from tests.support.storm import Storm

SEEDS = range(60)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_operation_stays_true_through_a_storm(seed):
    Storm(seed).run()


@pytest.mark.parametrize(
    "fault",
    [
        (State, "first_time", lambda *_: True),
        (dispatching, "_overtaken", lambda *_: False),
        (trips, "come_back", lambda *_: None),
    ],
    ids=["repeats count again", "old plans come into force", "returns are ignored"],
)
def test_a_planted_fault_is_found(monkeypatch, fault):
    monkeypatch.setattr(*fault)
    with pytest.raises(AssertionError):
        [Storm(seed).run() for seed in SEEDS]
