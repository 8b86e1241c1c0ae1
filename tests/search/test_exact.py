import pytest

import planner
from tests.support import tiny
from tests.support.exhaustive import OPENING, best_score


def assert_best(case, grid_minutes=None):
    found = planner.plan(case, generations=30, threads=1, start=OPENING).totals.score
    assert found == pytest.approx(best_score(case, grid_minutes), rel=1e-6)


@pytest.mark.parametrize("seed", range(25))
def test_plain_cargo(seed):
    assert_best(tiny.with_cargo(seed))


@pytest.mark.parametrize("seed", range(30))
def test_goods_stock_and_fair_shares(seed):
    assert_best(tiny.with_goods(seed))


@pytest.mark.parametrize("seed", range(30))
def test_windows_and_nights(seed):
    assert_best(tiny.with_hours(seed), tiny.GRID_MINUTES)
