import pytest

from planner.stream.clock import Clock
from tests.support.operation import Operation, minute
from tests.support.scenarios import scenario


@pytest.mark.parametrize(
    ("speed", "down_minutes", "up_minutes", "expected"),
    [
        (0, 500, 500, None),
        (1, 0, 59, None),
        (1, 0, 60.01, (1, minute(60), minute(60))),
        (1, 200, 0, (3, minute(180), minute(200))),
        (60, 500, 0.9, None),
        (60, 500, 1.01, (1, minute(60), minute(60))),
    ],
)
def test_which_boundary_has_passed(monkeypatch, speed, down_minutes, up_minutes, expected):
    state = Operation(scenario()).state
    monkeypatch.setattr("time.time", lambda: minute(down_minutes))
    clock = Clock(speed, state)
    monkeypatch.setattr("time.time", lambda: minute(down_minutes + up_minutes))
    boundary = clock.passed_boundary()
    assert (boundary and (boundary.slot, boundary.slot_start, boundary.plan_from)) == expected
