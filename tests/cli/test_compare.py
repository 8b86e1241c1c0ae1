import csv

import pytest
from typer.testing import CliRunner

from planner.cli import app
from sensors_sim.measures import gini
from tests.support.scenarios import write_folder


def test_compare_tabulates_six_models_and_draws_the_plots(tmp_path):
    result = CliRunner().invoke(
        app, ["compare", "chi-chi", "--seeds=1", "--generations=10", f"--out={tmp_path}"]
    )
    assert result.exit_code == 0, result.output
    runs = {row["model"]: row for row in csv.DictReader((tmp_path / "runs.csv").read_text().splitlines())}
    unmet_kg = {model: int(run["unmet_kg"]) for model, run in runs.items()}
    assert unmet_kg.pop("static") > 100_000
    # The three that take in no new demand miss the 45,800 kg that come after slot 0.
    assert unmet_kg == {"dynamic": 45_800, "fuzzy": 45_800, "priority": 45_800, "full": 0, "memetic": 0}
    assert all(
        float(runs["memetic"][part]) < float(runs["full"][part]) for part in ("score", "waiting", "cost")
    )
    assert [path.read_bytes()[1:4] for path in tmp_path.glob("*.png")] == [b"PNG"] * 3


def test_compare_refuses_hours_before_it_writes_and_says_what_would_work(tmp_path):
    folder = write_folder(tmp_path / "flood", scenario='timezone = "UTC"\nhours = "06:00-18:00"')
    result = CliRunner().invoke(app, ["compare", str(folder), f"--out={tmp_path / 'out'}"])
    assert result.exit_code == 2
    assert "scenario's hours" in result.output
    assert "compare a copy" in result.output
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("waits", "index"), [([3, 3, 3], 0), ([0, 0, 0, 8], 0.75), ([1, 3], 0.25), ([0, 0], 0)]
)
def test_gini(waits, index):
    assert gini(waits) == index
